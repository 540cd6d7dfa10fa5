\ The optimum is 20.5, at oats = 3, rye = 1.5 and waste = -1.
Maximize
 profit: 3 oats + 2 rye - waste + 7.5
Subject To
 silo: oats + rye + 1 <= 5.5
 mix: -1 <= oats - rye <= 1.5
 rye + waste >= 0.5
Bounds
 oats <= 4
 waste free
End
