//! Which messages have a generated method, a hand-written one, or none.

use std::fmt::{self, Display};
use std::path::Path;

use anyhow::{Result, bail};

use crate::model::{Protocol, Service};
use crate::usage::Usage;
use crate::{proxy, rust};

const KINDS: [&str; 3] = ["generated", "hand-written", "unused"];
const WIDTH: usize = 100;

/// The messages of each service, by how the client uses them. Prints as a report.
#[derive(Debug)]
pub struct Coverage {
    services: Vec<ServiceCoverage>,
}

#[derive(Debug)]
struct ServiceCoverage {
    name: String,
    /// The names of its messages, for each of [`KINDS`].
    messages: [Vec<String>; 3],
}

/// Sorts the messages by their `proxy:` blocks and by the Rust under `sources`.
///
/// # Errors
/// If the sources cannot be read, or are not Rust.
pub fn coverage(protocol: &Protocol, sources: &Path) -> Result<Coverage> {
    let usage = Usage::scan(sources)?;
    if let Some(path) = usage.invalid_files.first() {
        bail!("{} is not valid Rust; `cargo check` shows where", path.display());
    }
    let services = protocol.services.iter().map(|service| ServiceCoverage::new(service, &usage));
    let mut services = services.collect::<Result<Vec<_>>>()?;
    services.sort_by_key(|service| service.name.to_lowercase());
    Ok(Coverage { services })
}

impl ServiceCoverage {
    fn new(service: &Service, usage: &Usage) -> Result<Self> {
        let with_method = proxy::sent_messages(service)?;
        let [mut generated, mut hand_written, mut unused] = [const { Vec::new() }; 3];
        for name in service.methods.iter().map(|method| method.name.clone()) {
            let request = rust::type_name(&name);
            if with_method.contains(&name) {
                generated.push(name);
            } else if usage.names_from(service).is_some_and(|names| names.contains(&request)) {
                hand_written.push(name);
            } else {
                unused.push(name);
            }
        }
        Ok(Self { name: service.name.clone(), messages: [generated, hand_written, unused] })
    }
}

impl Display for Coverage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for ServiceCoverage { name, messages } in &self.services {
            writeln!(f, "{name}: {}", counts(|kind| messages[kind].len()))?;
            for (kind, names) in KINDS.iter().zip(messages).filter(|(_, names)| !names.is_empty()) {
                let mut line = format!("  {kind}:");
                for word in names.join(", ").split(' ') {
                    if line.len() + word.len() >= WIDTH {
                        writeln!(f, "{line}")?;
                        line = "   ".to_owned();
                    }
                    line.extend([" ", word]);
                }
                writeln!(f, "{line}")?;
            }
        }
        let total = |kind: usize| self.services.iter().map(|s| s.messages[kind].len()).sum();
        write!(f, "total: {}", counts(total))
    }
}

fn counts(count: impl Fn(usize) -> usize) -> String {
    let counts = KINDS.iter().enumerate().map(|(index, kind)| format!("{} {kind}", count(index)));
    counts.collect::<Vec<_>>().join(", ")
}
