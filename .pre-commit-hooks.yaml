- id: lcgscope
  name: lcgscope
  description: Fails on a hand-written linear generator whose verdict is fail
  language: rust
  entry: lcgscope scan
  args: [--require, pass]
  files: (?i)\.(c|cc|cpp|cxx|c\+\+|h|hh|hpp|hxx|inl|ipp|ino|cuh?|cl|glsl|vert|frag|comp|geom|rgen|rchit|hlsli?|fxh?|cginc|compute|wgsl|java|kts?|cs|[cm]?[jt]s|[jt]sx|pyw?|rs|go|php|lua|sh|bash|f|for|f77|f90|f95|f03|f08|pas|pp|dpr|lpr)$
  require_serial: true
