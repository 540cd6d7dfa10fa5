//! A function of (y1, y2) as a flat list, so that no walk over it recurses.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Unary {
    Neg,
    Sqrt,
    Exp,
    Log,
    Abs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    Pow,
    Min,
    Max,
}

/// Operands are the positions of earlier nodes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Node {
    Constant(f64),
    /// 0 for y1, 1 for y2.
    Form(usize),
    Unary(Unary, usize),
    Binary(Binary, usize, usize),
}

/// Never empty; the last node is the result.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Expr {
    pub nodes: Vec<Node>,
}

impl Expr {
    /// Appends a node and returns its position.
    pub fn push(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// The value in plain floating point: NaN or infinite where the function is undefined.
    pub fn at(&self, y: [f64; 2]) -> f64 {
        // Searches call this in their inner loops, so a short function stays off the heap.
        const SHORT: usize = 16;
        match self.nodes.len() {
            0..=SHORT => self.evaluate(y, &mut [0.0; SHORT]),
            length => self.evaluate(y, &mut vec![0.0; length]),
        }
    }

    /// The sum of the sizes of the terms that are added up to give the value.
    pub fn size_at(&self, y: [f64; 2]) -> f64 {
        let mut sizes = vec![0.0; self.nodes.len()];
        self.evaluate(y, &mut sizes);
        for (position, node) in self.nodes.iter().enumerate() {
            sizes[position] = match *node {
                Node::Unary(Unary::Neg | Unary::Abs, a) => sizes[a],
                Node::Binary(Binary::Add | Binary::Sub | Binary::Min | Binary::Max, a, b) => {
                    sizes[a] + sizes[b]
                }
                Node::Binary(Binary::Mul, a, b) => sizes[a] * sizes[b],
                _ => sizes[position].abs(),
            };
        }
        sizes.pop().unwrap_or_default()
    }

    fn evaluate(&self, y: [f64; 2], values: &mut [f64]) -> f64 {
        let mut value = 0.0;
        for (position, node) in self.nodes.iter().enumerate() {
            value = match *node {
                Node::Constant(value) => value,
                Node::Form(index) => y[index],
                Node::Unary(operation, a) => operation.apply(values[a]),
                Node::Binary(operation, a, b) => operation.apply(values[a], values[b]),
            };
            values[position] = value;
        }
        value
    }
}

impl Unary {
    pub fn apply(self, a: f64) -> f64 {
        match self {
            Unary::Neg => -a,
            Unary::Sqrt => a.sqrt(),
            Unary::Exp => a.exp(),
            Unary::Log => a.ln(),
            Unary::Abs => a.abs(),
        }
    }
}

impl Binary {
    pub fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            _ if a.is_nan() || b.is_nan() => f64::NAN,
            Binary::Add => a + b,
            Binary::Sub => a - b,
            Binary::Mul => a * b,
            Binary::Div => a / b,
            Binary::Pow => a.powf(b),
            Binary::Min => a.min(b),
            Binary::Max => a.max(b),
        }
    }
}
