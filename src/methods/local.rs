//! Adjacent vertex search and DCA, over any efficient set. The maximal flows are one such set; they
//! supply exact flow problems for the steps, and a general polyhedron supplies LPs.

/// An efficient set's vertices. An implementation offers each one that it finds as an incumbent.
pub(crate) trait Vertices {
    type Vertex;
    type Halt;

    fn better_neighbour(
        &mut self,
        vertex: &Self::Vertex,
    ) -> Result<Option<Self::Vertex>, Self::Halt>;
}

/// Moves to a better neighbour for as long as there is one.
pub(crate) fn descend<V: Vertices>(vertices: &mut V, mut vertex: V::Vertex) -> Result<(), V::Halt> {
    while let Some(better) = vertices.better_neighbour(&vertex)? {
        vertex = better;
    }
    Ok(())
}

/// The objective plus a multiple of the gap function, which is concave and is 0 just on the efficient
/// set. An implementation offers each efficient point that it finds as an incumbent.
pub(crate) trait Penalised {
    type Point: Clone;
    type Halt;
    type Penalty: Copy + 'static;

    /// Rising. Each is used until the point is stationary.
    const PENALTIES: &'static [Self::Penalty];

    /// Whether the incumbent has met the bound.
    fn is_settled(&self) -> bool {
        false
    }

    fn random_start(&mut self, first: &Self::Point) -> Result<Option<Self::Point>, Self::Halt>;

    /// Replaces the gap function by its tangent at the point, and minimises. `None` if that gains nothing.
    fn step(
        &mut self,
        point: &Self::Point,
        penalty: Self::Penalty,
    ) -> Result<Option<Self::Point>, Self::Halt>;
}

/// Runs DCA from `first`, and then from random points.
pub(crate) fn dca<P: Penalised>(
    problem: &mut P,
    first: &P::Point,
    starts: usize,
) -> Result<(), P::Halt> {
    for start in 0..starts {
        if problem.is_settled() {
            break;
        }
        let point = if start == 0 { Some(first.clone()) } else { problem.random_start(first)? };
        let Some(mut point) = point else { continue };
        for &penalty in P::PENALTIES {
            while !problem.is_settled()
                && let Some(next) = problem.step(&point, penalty)?
            {
                point = next;
            }
        }
    }
    Ok(())
}
