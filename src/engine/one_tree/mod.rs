//! The network simplex with one side constraint, whose bases are 1-trees.
