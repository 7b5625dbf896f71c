project('stats', 'c', 'fortran', meson_version: '>= 0.63')

bindings = custom_target(
  'bindings',
  input: 'include/stats.h',
  output: ['stats_c.f90', 'stats.f90', 'stats_shim.c'],
  depfile: 'stats.d',
  command: [
    find_program('isobind'), 'fortran', '@INPUT@', '--module', 'stats', '-o', '@OUTDIR@', '--depfile', '@DEPFILE@',
    '--cc', ' '.join(meson.get_compiler('c').cmd_array()), get_option('c_args'),
  ],
)

stats = static_library('stats', 'src/stats.c', bindings, include_directories: 'include')
executable('main', 'app/main.f90', link_with: stats)
