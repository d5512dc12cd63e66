//! The table of one workload's results.

use crate::contender::Contender;
use crate::worker::Round;
use crate::workload::Workload;

pub(crate) struct Measured {
    pub(crate) contender: Contender,
    pub(crate) rounds: Vec<Round>,
    pub(crate) peak_rss: Option<f64>,
}

impl Measured {
    fn rates(&self) -> impl Iterator<Item = f64> {
        self.rounds.iter().map(|round| round.per_second)
    }
}

pub(crate) fn print(workload: &Workload, field: &[Measured]) {
    println!(
        "\n| {} | ops/s | range | of ceiling | of Java | CPU µs/op | peak RSS MB |",
        workload.name
    );
    println!("| --- | --- | --- | --- | --- | --- | --- |");
    for measured in field {
        // Round by round, as the machine's speed drifts.
        let share_of = |contender| {
            let other = field.iter().find(|other| other.contender == contender)?;
            median(measured.rates().zip(other.rates()).map(|(rate, other)| rate / other))
        };
        println!(
            "| {} | {} | {} to {} | {} | {} | {} | {} |",
            measured.contender,
            cell(median(measured.rates()), 0),
            cell(measured.rates().reduce(f64::min), 0),
            cell(measured.rates().reduce(f64::max), 0),
            cell(share_of(Contender::Ceiling), 2),
            cell(share_of(Contender::Java), 2),
            cell(median(measured.rounds.iter().filter_map(|round| round.cpu_micros)), 2),
            cell(measured.peak_rss, 1),
        );
    }
}

fn cell(value: Option<f64>, decimals: usize) -> String {
    value.map_or_else(String::new, |value| format!("{value:.decimals$}"))
}

fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    Some(f64::midpoint(*values.get(values.len() / 2)?, values[(values.len() - 1) / 2]))
}
