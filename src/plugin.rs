//! Maximal flows inside a good_lp problem of your own.
