//! A frame with two scales.

use super::svg::{HEADER, Panel, Xy, brief, escaped, shortened, through};
use crate::report::text::real;

const LEFT: f64 = 92.0;
const RIGHT: f64 = 28.0;
/// Room for the ticks and the label below the frame.
const BELOW: f64 = 44.0;

pub(super) struct Axes {
    /// The least and greatest value on each axis, which differ.
    pub ranges: [[f64; 2]; 2],
    /// The pixels at which those lie.
    pixels: [[f64; 2]; 2],
}

/// The range of the finite values with a margin, or a short range around a single value.
pub(super) fn range_of(values: impl Iterator<Item = f64>) -> [f64; 2] {
    let finite = values.filter(|value| value.is_finite()).map(|value| [value; 2]);
    let [low, high] = finite.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or_default();
    let is_flat = high - low <= 1e-9 * high.abs();
    let margin = if is_flat { (0.1 * high.abs()).max(1.0) } else { 0.07 * (high - low) };
    [low - margin, high + margin]
}

/// Round values in a range, with their labels.
pub(super) fn ticks([low, high]: [f64; 2]) -> Vec<(f64, String)> {
    let power = 10f64.powf(((high - low) / 6.0).log10().floor());
    let steps = [1.0, 2.0, 5.0].map(|factor| factor * power);
    let step = steps.into_iter().find(|step| (high - low) / step <= 6.0).unwrap_or(10.0 * power);
    let values = (0..8).map(|index| ((low / step).ceil() + f64::from(index)) * step + 0.0);
    let label = if step >= 1e-3 * low.abs().max(high.abs()) { brief } else { real };
    values.filter(|&value| value <= high).map(|value| (value, label(value))).collect()
}

impl Axes {
    /// Fills a panel, but for `footer` pixels at its foot.
    pub fn new(panel: &Panel, ranges: [[f64; 2]; 2], footer: f64) -> Axes {
        let [width, height] = panel.size;
        Axes { ranges, pixels: [[LEFT, width - RIGHT], [height - footer - BELOW, HEADER + 6.0]] }
    }

    pub fn pixel(&self, point: Xy) -> Xy {
        [0, 1].map(|i| {
            let ([low, high], [start, end]) = (self.ranges[i], self.pixels[i]);
            start + (end - start) * ((point[i] - low) / (high - low)).clamp(0.0, 1.0)
        })
    }

    pub fn path(&self, points: &[Xy]) -> String {
        through(&points.iter().map(|&point| self.pixel(point)).collect::<Vec<_>>())
    }

    pub fn draw(&self, panel: &mut Panel, ticks: [Vec<(f64, String)>; 2], labels: [&str; 2]) {
        let [[left, right], [bottom, top]] = self.pixels;
        for (value, label) in &ticks[0] {
            let [x, _] = self.pixel([*value, 0.0]);
            panel.line(&through(&[[x, bottom], [x, top]]), "#eef0f2", 1.0, "");
            panel.text([x, bottom + 16.0], "note middle", label);
        }
        for (value, label) in &ticks[1] {
            let [_, y] = self.pixel([0.0, *value]);
            panel.line(&through(&[[left, y], [right, y]]), "#eef0f2", 1.0, "");
            panel.text([left - 6.0, y + 4.0], "note end", label);
        }
        panel.line(&through(&[[left, top], [left, bottom], [right, bottom]]), "#555e66", 1.0, "");
        panel.text([(left + right) / 2.0, bottom + 36.0], "middle", &shortened(labels[0], 70));
        panel.add(format_args!(
            r#"<text transform="translate(18 {:.0}) rotate(-90)" class="middle">{}</text>"#,
            (top + bottom) / 2.0,
            escaped(&shortened(labels[1], 55))
        ));
    }
}
