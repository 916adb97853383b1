//! A horizontal bar chart, as SVG.

use std::fmt::Write;

use crate::tools::escape;

/// One bar of a chart.
pub struct Bar {
    /// To its left.
    pub label: String,
    /// Its length, on a scale from zero.
    pub value: f64,
    /// To its right.
    pub note: String,
    /// Coloured rather than grey.
    pub stands_out: bool,
}

const WIDTH: usize = 760;
const LABELS: f64 = 210.0;
const LONGEST_BAR: f64 = 390.0;
const TOP: usize = 44;
const ROW: usize = 26;

/// A whole SVG document.
pub fn bar_chart(title: &str, bars: &[Bar]) -> String {
    let height = TOP + ROW * bars.len() + 12;
    let title = escape::xml(title);
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height}\" viewBox=\"0 0 {WIDTH} {height}\" \
         font-family=\"sans-serif\" font-size=\"13\" fill=\"#1d2330\" role=\"img\">\n<title>{title}</title>\n\
         <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n<text x=\"16\" y=\"26\" font-weight=\"bold\">{title}</text>\n"
    );
    let longest = bars.iter().map(|bar| bar.value).fold(f64::MIN_POSITIVE, f64::max);
    for (index, bar) in bars.iter().enumerate() {
        let y = TOP + ROW * index;
        let length = (LONGEST_BAR * bar.value / longest).max(1.0);
        let label = escape::xml(&bar.label);
        let note = escape::xml(&bar.note);
        let colour = if bar.stands_out { "#2563c9" } else { "#a3abb8" };
        let _ = writeln!(
            svg,
            "<text x=\"{}\" y=\"{}\" text-anchor=\"end\">{label}</text>",
            LABELS - 8.0,
            y + 14
        );
        let _ = writeln!(
            svg,
            "<rect x=\"{LABELS}\" y=\"{y}\" width=\"{length:.1}\" height=\"19\" rx=\"2\" fill=\"{colour}\"/>"
        );
        let _ = writeln!(
            svg,
            "<text x=\"{:.1}\" y=\"{}\">{note}</text>",
            LABELS + length + 8.0,
            y + 14
        );
    }
    svg + "</svg>\n"
}
