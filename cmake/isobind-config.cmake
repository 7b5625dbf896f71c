# What find_package(isobind) loads.
include("${CMAKE_CURRENT_LIST_DIR}/isobind.cmake")
