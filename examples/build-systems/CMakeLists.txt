cmake_minimum_required(VERSION 3.20)
project(stats LANGUAGES C Fortran)

find_package(isobind REQUIRED HINTS node_modules PATH_SUFFIXES lib/node_modules/isobind/cmake)

add_library(stats src/stats.c)
target_include_directories(stats PUBLIC include)

isobind_add_fortran(stats_fortran MODULE stats HEADERS stats.h LINK_LIBRARIES stats)

add_executable(main app/main.f90)
target_link_libraries(main PRIVATE stats_fortran)
