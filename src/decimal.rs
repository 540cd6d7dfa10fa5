//! Exact decimal numbers.
//!
//! `rust_decimal` stops at exponents of ±28 and `bigdecimal` allocates for each value; a network
//! has millions of cells with exponents up to ±308.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};

/// `mantissa · 10^exponent` with no trailing zero in the mantissa, or ±infinity.
///
/// Sums and products are exact while they fit 38 digits, and else are rounded to 15.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(C, packed(4))]
pub(crate) struct Decimal {
    mantissa: i128,
    exponent: i32,
}

impl Decimal {
    pub const ZERO: Decimal = Decimal { mantissa: 0, exponent: 0 };
    pub const ONE: Decimal = Decimal { mantissa: 1, exponent: 0 };
    pub const INFINITY: Decimal = Decimal { mantissa: 1, exponent: i32::MAX };

    pub fn new(mut mantissa: i128, mut exponent: i32) -> Decimal {
        if mantissa == 0 {
            return Decimal::ZERO;
        }
        // Division of 128-bit numbers is slow, and nearly all data fits 64.
        if let Ok(mut small) = i64::try_from(mantissa) {
            while small % 10 == 0 {
                (small, exponent) = (small / 10, exponent + 1);
            }
            return Decimal { mantissa: small.into(), exponent };
        }
        while mantissa % 10 == 0 {
            (mantissa, exponent) = (mantissa / 10, exponent + 1);
        }
        Decimal { mantissa, exponent }
    }

    /// The value to 15 significant digits; `None` for NaN.
    pub fn rounded(value: f64) -> Option<Decimal> {
        if value.is_infinite() {
            return Some(if value > 0.0 { Decimal::INFINITY } else { -Decimal::INFINITY });
        }
        let text = format!("{value:.14e}");
        let (digits, exponent) = text.split_once('e')?;
        Some(Decimal::new(
            digits.replace('.', "").parse().ok()?,
            exponent.parse::<i32>().ok()? - 14,
        ))
    }

    pub fn mantissa(self) -> i128 {
        self.mantissa
    }

    pub fn exponent(self) -> i32 {
        self.exponent
    }

    pub fn is_zero(self) -> bool {
        self.mantissa() == 0
    }

    pub fn is_finite(self) -> bool {
        self.exponent() != i32::MAX
    }

    /// The whole number `self · 10^decimals`, if it is one and fits.
    pub fn scaled(self, decimals: i32) -> Option<i128> {
        if self.is_zero() {
            return Some(0);
        }
        let shift = u32::try_from(self.exponent().checked_add(decimals)?).ok()?;
        self.mantissa().checked_mul(10i128.checked_pow(shift)?)
    }

    /// The nearest double.
    pub fn to_f64(self) -> f64 {
        let (mantissa, exponent) = (self.mantissa(), self.exponent());
        if !self.is_finite() {
            return f64::INFINITY.copysign(mantissa as f64);
        }
        // Both operands are exact here, so the one operation rounds correctly.
        if mantissa.unsigned_abs() < 1 << 53 && exponent.abs() <= 18 {
            let (digits, power) =
                (mantissa as i64 as f64, 10i64.pow(exponent.unsigned_abs()) as f64);
            return if exponent < 0 { digits / power } else { digits * power };
        }
        format!("{mantissa}e{exponent}").parse().unwrap_or(f64::NAN)
    }

    /// The sum, if it can be held exactly.
    pub fn exact_add(self, other: Decimal) -> Option<Decimal> {
        if self.is_zero() || other.is_zero() {
            return Some(if self.is_zero() { other } else { self });
        }
        if !self.is_finite() || !other.is_finite() {
            return None;
        }
        let exponent = self.exponent().min(other.exponent());
        Some(Decimal::new(self.scaled(-exponent)?.checked_add(other.scaled(-exponent)?)?, exponent))
    }

    /// The product, if it can be held exactly.
    pub fn exact_mul(self, other: Decimal) -> Option<Decimal> {
        if !self.is_finite() || !other.is_finite() {
            return None;
        }
        let exponent = self.exponent() + other.exponent();
        (exponent.abs() < 1000).then_some(())?;
        Some(Decimal::new(self.mantissa().checked_mul(other.mantissa())?, exponent))
    }
}

impl From<i64> for Decimal {
    fn from(whole: i64) -> Decimal {
        Decimal::new(whole.into(), 0)
    }
}

impl Neg for Decimal {
    type Output = Decimal;
    fn neg(self) -> Decimal {
        Decimal { mantissa: -self.mantissa(), exponent: self.exponent }
    }
}

/// `inf - inf` is 0 here: callers that can meet it must refuse it first.
impl Add for Decimal {
    type Output = Decimal;
    fn add(self, other: Decimal) -> Decimal {
        let rounded = || Decimal::rounded(self.to_f64() + other.to_f64());
        self.exact_add(other).or_else(rounded).unwrap_or_default()
    }
}

impl Sub for Decimal {
    type Output = Decimal;
    fn sub(self, other: Decimal) -> Decimal {
        self + -other
    }
}

/// `0 * inf` is 0 here: callers that can meet it must refuse it first.
impl Mul for Decimal {
    type Output = Decimal;
    fn mul(self, other: Decimal) -> Decimal {
        let rounded = || Decimal::rounded(self.to_f64() * other.to_f64());
        self.exact_mul(other).or_else(rounded).unwrap_or_default()
    }
}

impl Ord for Decimal {
    fn cmp(&self, other: &Decimal) -> Ordering {
        let sign = self.mantissa().signum();
        if sign != other.mantissa().signum() || self.exponent() == other.exponent() {
            return self.mantissa().cmp(&other.mantissa());
        }
        // The one that cannot be brought to the other's exponent is the larger in size.
        let exponent = self.exponent().min(other.exponent());
        match (self.scaled(-exponent), other.scaled(-exponent)) {
            (Some(a), Some(b)) => a.cmp(&b),
            (None, _) => sign.cmp(&0),
            (_, None) => 0.cmp(&sign),
        }
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Decimal) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Every digit, in a form that JSON accepts where the number is finite.
impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.mantissa() < 0 { "-" } else { "" };
        let digits = self.mantissa().unsigned_abs().to_string();
        let places = self.exponent().unsigned_abs() as usize;
        match self.exponent() {
            i32::MAX => write!(f, "{sign}inf"),
            0..=30 => write!(f, "{sign}{digits}{}", "0".repeat(places)),
            -30..0 => {
                let padded = format!("{digits:0>width$}", width = places + 1);
                let (whole, fraction) = padded.split_at(padded.len() - places);
                write!(f, "{sign}{whole}.{fraction}")
            }
            exponent => write!(f, "{sign}{digits}e{exponent}"),
        }
    }
}
