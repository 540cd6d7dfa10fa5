//! Functions of (y1, y2), and rigorous enclosures of them over boxes.

mod expr;

pub(crate) use expr::{Binary, Expr, Node, Unary};
