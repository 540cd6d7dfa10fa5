network:
  source: Århus
  sink: Tønder
  arcs:
    - {from: Århus, to: Vejle, capacity: 2.5}
    - {from: Århus, to: Ribe, capacity: 2.5}
    - {from: Vejle, to: Ribe, capacity: 1.5}
    - {from: Vejle, to: Tønder, capacity: 2.5}
    - {from: Ribe, to: Tønder, capacity: 2.5}
minimize: value
subject to: [maximal]
