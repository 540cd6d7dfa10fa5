//! The two widths of whole number that the kernel runs on.

use std::fmt::Debug;

use num_traits::{NumAssign, PrimInt, Signed, WrappingAdd, WrappingSub};

use crate::engine::flow::{Amount, UNLIMITED};

pub(super) trait Word:
    PrimInt + Signed + NumAssign + WrappingAdd + WrappingSub + From<i8> + Into<Amount> + Debug
{
    /// No finite flow or capacity reaches this, nor does a cost times the number of nodes.
    const ROOM: Self;
    /// An infinite capacity. It stays above `ROOM` when any flow is taken from it.
    const ENDLESS: Self;

    fn truncated(amount: Amount) -> Self;

    fn capacity(amount: Amount) -> Self {
        if amount == UNLIMITED { Self::ENDLESS } else { Self::truncated(amount) }
    }

    fn signed(self, sign: i8) -> Self {
        self * <Self as From<i8>>::from(sign)
    }
}

impl Word for i64 {
    const ROOM: i64 = 1 << 60;
    const ENDLESS: i64 = 1 << 62;

    fn truncated(amount: Amount) -> i64 {
        amount as i64
    }
}

impl Word for i128 {
    const ROOM: i128 = 1 << 124;
    const ENDLESS: i128 = 1 << 126;

    fn truncated(amount: Amount) -> i128 {
        amount
    }
}
