# A change on either side can break a binding, so the hooks run the config's jobs, and not on the changed files alone.
- id: isobind-check
  name: check Fortran bindings against C
  entry: isobind check
  language: node
  pass_filenames: false
  files: &sources (?i)\.([ch]|f(or|tn|pp|i|h|inc|\d\d)?|inc|[ih]90|[cm]?[jt]s|json)$
- id: isobind-generate
  name: regenerate bindings
  entry: isobind generate
  language: node
  pass_filenames: false
  files: *sources
