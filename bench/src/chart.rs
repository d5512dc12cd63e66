//! The README's chart: a panel of bars for each headline figure.

use std::fmt::{self, Write};

use crate::contender::Contender;
use crate::report::{Measured, Results, figure, median};

type Figure = fn(&Measured) -> Option<f64>;

const PANELS: [(&str, &str, Figure); 4] = [
    ("get-256", "get/s, 256 in flight (more is better)", |measured| median(&measured.per_second)),
    ("set-256", "set/s, 256 in flight (more is better)", |measured| median(&measured.per_second)),
    ("get-256", "Client CPU per get, µs (less is better)", |measured| {
        median(&measured.cpu_micros)
    }),
    ("get-256", "Peak memory, MB (less is better)", |measured| measured.peak_rss_mb),
];
const PANEL_WIDTH: usize = 410;
const PANEL_HEIGHT: usize = 185;
const LONGEST_BAR: f64 = 220.0;

pub(crate) fn draw(all: &[Results]) -> Result<String, fmt::Error> {
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {} {}' font-family='sans-serif' font-size='13' fill='#222'>\n\
         <rect width='100%' height='100%' fill='#fff'/>\n",
        2 * PANEL_WIDTH,
        2 * PANEL_HEIGHT
    );
    for (index, (workload, title, value)) in PANELS.into_iter().enumerate() {
        let Some(results) = all.iter().find(|results| results.workload.name == workload) else {
            continue;
        };
        let bars: Vec<_> = results
            .results
            .iter()
            .filter_map(|measured| Some((measured.contender, value(measured)?)))
            .collect();
        let largest = bars.iter().map(|(_, value)| *value).fold(0.0, f64::max);
        writeln!(
            svg,
            "<g transform='translate({} {})'>",
            index % 2 * PANEL_WIDTH,
            index / 2 * PANEL_HEIGHT
        )?;
        writeln!(svg, "<text x='12' y='24' font-weight='bold'>{title}</text>")?;
        for (row, (contender, value)) in bars.into_iter().enumerate() {
            let (top, length) = (36 + row * 23, (value / largest * LONGEST_BAR).max(1.0));
            let color = match contender {
                Contender::Java | Contender::Node | Contender::Python => "#6b7a8f",
                Contender::Ceiling => "#ccc",
                _ => "#d9531e",
            };
            writeln!(svg, "<text x='122' y='{}' text-anchor='end'>{contender}</text>", top + 13)?;
            writeln!(
                svg,
                "<rect x='130' y='{top}' width='{length:.0}' height='17' fill='{color}'/>"
            )?;
            writeln!(
                svg,
                "<text x='{:.0}' y='{}'>{}</text>",
                136.0 + length,
                top + 13,
                figure(value)
            )?;
        }
        writeln!(svg, "</g>")?;
    }
    Ok(svg + "</svg>\n")
}
