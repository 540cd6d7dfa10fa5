# The bridge of bridge.mmf, as YAML.
#
# Answer: 1

network:
  source: s
  sink: t
  arcs:
    - {from: s, to: a, capacity: 1}
    - {from: s, to: b, capacity: 1}
    - {from: a, to: b, capacity: 1}
    - {from: a, to: t, capacity: 1}
    - {from: b, to: t, capacity: 1}
minimize: value
subject to: [maximal]
