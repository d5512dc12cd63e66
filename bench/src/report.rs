//! The results of one workload, and their table.

use std::fmt;

use serde::Serialize;

use crate::contender::Contender;
use crate::workload::Workload;

#[derive(Serialize)]
pub(crate) struct Results {
    pub(crate) workload: Workload,
    pub(crate) results: Vec<Measured>,
    pub(crate) scaling: Option<Scaling>,
}

/// This client's CPU time for a byte of values, over that in a smaller workload, round by round.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Scaling {
    pub(crate) against: String,
    pub(crate) cpu_ratios: Vec<f64>,
}

/// Each list has one item per round.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Measured {
    pub(crate) contender: Contender,
    pub(crate) per_second: Vec<f64>,
    pub(crate) cpu_micros: Vec<f64>,
    pub(crate) peak_rss_mb: Option<f64>,
    pub(crate) offered_per_second: Option<f64>,
    /// p50, p99 and p99.9.
    pub(crate) latency_micros: Vec<[f64; 3]>,
    pub(crate) first_call_millis: Vec<f64>,
}

impl Measured {
    pub(crate) fn new(contender: Contender) -> Self {
        Self {
            contender,
            per_second: Vec::new(),
            cpu_micros: Vec::new(),
            peak_rss_mb: None,
            offered_per_second: None,
            latency_micros: Vec::new(),
            first_call_millis: Vec::new(),
        }
    }
}

impl Results {
    fn cells(&self, measured: &Measured) -> [(&'static str, Option<String>); 13] {
        // Round by round, as the machine's speed drifts.
        let shares = |contender, rounds: fn(&Measured) -> &[f64]| {
            let other = self.results.iter().find(|other| other.contender == contender)?;
            let pairs = rounds(measured).iter().zip(rounds(other));
            Some(Vec::from_iter(pairs.map(|(own, other)| own / other)))
        };
        let share_of = |contender| shares(contender, |measured| &measured.per_second);
        let cpu_shares = shares(Contender::Java, |measured| &measured.cpu_micros);
        let of_rust = share_of(Contender::Rust)
            .filter(|_| measured.contender.has_telemetry())
            .and_then(|shares| median(&shares));
        let latency = |at: usize| {
            median(&measured.latency_micros.iter().map(|round| round[at]).collect::<Vec<_>>())
        };
        [
            ("", Some(measured.contender.to_string())),
            ("ops/s", with_spread(&measured.per_second)),
            ("of ceiling", share_of(Contender::Ceiling).as_deref().and_then(with_spread)),
            ("of Java", share_of(Contender::Java).as_deref().and_then(with_spread)),
            ("of rust", of_rust.map(|share| format!("{share:.3}"))),
            ("CPU µs/op", median(&measured.cpu_micros).map(figure)),
            ("of Java's CPU", cpu_shares.as_deref().and_then(median).map(figure)),
            ("first call ms", with_spread(&measured.first_call_millis)),
            ("peak RSS MB", measured.peak_rss_mb.map(figure)),
            ("offered ops/s", measured.offered_per_second.map(figure)),
            ("p50 µs", latency(0).map(figure)),
            ("p99 µs", latency(1).map(figure)),
            ("p99.9 µs", latency(2).map(figure)),
        ]
    }
}

/// A Markdown table, without the columns that nobody has a figure for.
impl fmt::Display for Results {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rows: Vec<_> = self.results.iter().map(|measured| self.cells(measured)).collect();
        let Some(first) = rows.first() else { return Ok(()) };
        let columns: Vec<_> =
            (0..first.len()).filter(|&at| rows.iter().any(|row| row[at].1.is_some())).collect();
        let mut line = |cell: &dyn Fn(usize) -> String| {
            writeln!(
                f,
                "| {} |",
                columns.iter().map(|&at| cell(at)).collect::<Vec<_>>().join(" | ")
            )
        };
        line(&|at| if at == 0 { self.workload.name.clone() } else { first[at].0.to_owned() })?;
        line(&|_| "---".to_owned())?;
        rows.iter().try_for_each(|row| line(&|at| row[at].1.clone().unwrap_or_default()))?;
        if let Some(Scaling { against, cpu_ratios }) = &self.scaling
            && let Some(ratio) = with_spread(cpu_ratios)
        {
            writeln!(f, "\nCPU time per byte is {ratio} times that of {against}.")?;
        }
        Ok(())
    }
}

fn with_spread(values: &[f64]) -> Option<String> {
    let (low, high) = median_interval(values)?;
    Some(format!("{} ({} to {})", figure(median(values)?), figure(low), figure(high)))
}

/// The 95% confidence interval of the median, by the sign test. Up to 8 values, that is their range.
fn median_interval(values: &[f64]) -> Option<(f64, f64)> {
    let mut values = values.to_vec();
    values.sort_by(f64::total_cmp);
    let count = values.len();
    // In logarithms, as the chance that all are on one side soon underflows.
    let (mut log_chance, mut tail, mut left_out) = (count as f64 * 0.5_f64.ln(), 0.0, 0);
    for below in 0..count / 2 {
        tail += log_chance.exp();
        if tail <= 0.025 {
            left_out = below;
        }
        log_chance += ((count - below) as f64 / (below + 1) as f64).ln();
    }
    Some((*values.get(left_out)?, values[count - 1 - left_out]))
}

/// Three significant digits, which is more than the noise leaves.
pub(crate) fn figure(value: f64) -> String {
    let (value, suffix) = match value {
        1e6.. => (value / 1e6, "M"),
        1e4.. => (value / 1e3, "k"),
        _ => (value, ""),
    };
    let decimals = [100.0, 10.0, 0.1].iter().filter(|&&limit| value < limit).count();
    format!("{value:.decimals$}{suffix}")
}

pub(crate) fn median(values: &[f64]) -> Option<f64> {
    let mut values = values.to_vec();
    values.sort_by(f64::total_cmp);
    Some(f64::midpoint(*values.get(values.len() / 2)?, values[(values.len() - 1) / 2]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[time_limit::test]
    fn the_interval_has_the_ranks_of_the_sign_test() {
        let ranks = |count| median_interval(&Vec::from_iter((1..=count).rev().map(f64::from)));
        assert_eq!(ranks(0), None);
        let expected = [(1.0, 1.0), (1.0, 8.0), (2.0, 8.0), (4.0, 13.0), (40.0, 61.0)];
        assert_eq!([1, 8, 9, 16, 100].map(|count| ranks(count).unwrap()), expected);
    }
}
