* The same program as blend.lp.
NAME          BLEND
OBJSENSE
    MAX
ROWS
 N  profit
 L  silo
 G  mix
 G  c3
COLUMNS
    oats      profit               3   silo                 1
    oats      mix                  1
    rye       profit               2   silo                 1
    rye       mix                 -1   c3                   1
    waste     profit              -1   c3                   1
RHS
    RHS       profit            -7.5   silo               4.5
    RHS       mix                 -1   c3                 0.5
RANGES
    RNG       mix                2.5
BOUNDS
 UP BND       oats                 4
 FR BND       waste
ENDATA
