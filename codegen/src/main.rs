//! The command line of the generator.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::Parser;
use hazelcast_codegen::internals::{coverage, load_messages, update};
use hazelcast_codegen::{Generator, Protocol, diff};

/// Checks, compares and updates Hazelcast protocol definitions, and generates Rust from them.
///
/// A folder of definitions is protocol-defs/ or an unchanged official one.
#[derive(Parser)]
#[command(
    version,
    after_help = "Exit status: 0 on success, 1 if `diff` finds a wire break, 2 on an error."
)]
enum Command {
    /// Validates a folder of definitions
    Check {
        /// The folder of definitions
        dir: PathBuf,
    },
    /// Writes the Rust that a folder of definitions gives
    Generate {
        /// The folder of definitions
        dir: PathBuf,
        /// The folder to write to
        #[arg(long, value_name = "DIR")]
        out: PathBuf,
        /// The folder of templates [default: templates/ beside the definitions, or else the
        /// nearest from the current folder up]
        #[arg(long, value_name = "DIR")]
        templates: Option<PathBuf>,
        /// Generates only this service; may be repeated
        #[arg(long = "service", value_name = "NAME")]
        services: Vec<String>,
    },
    /// Lists the added, removed and changed messages, and fails on a wire break
    Diff {
        /// The folder of the old definitions
        old: PathBuf,
        /// The folder of the new definitions
        new: PathBuf,
    },
    /// Applies what `diff` lists to the first folder, in place, and names the proxy blocks that break
    Update {
        /// The folder of definitions to edit
        ours: PathBuf,
        /// The folder of the new definitions
        official: PathBuf,
    },
    /// Lists for each service which messages are generated, hand-written or unused
    Coverage {
        /// The folder of definitions [default: the nearest protocol-defs/ from the current folder
        /// up]
        dir: Option<PathBuf>,
        /// The folder of hand-written Rust [default: client/src/ beside the definitions, or else
        /// the nearest from the current folder up]
        #[arg(long, value_name = "DIR")]
        sources: Option<PathBuf>,
    },
}

fn main() -> ExitCode {
    run(Command::parse()).unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        ExitCode::from(2)
    })
}

fn run(command: Command) -> Result<ExitCode> {
    let (report, status) = match command {
        Command::Check { dir } => (summary(&Protocol::load(dir)?), ExitCode::SUCCESS),
        Command::Generate { dir, out, templates, services } => {
            let mut protocol = Protocol::load(&dir)?;
            if !services.is_empty() {
                protocol = protocol.select(&services)?;
            }
            let has_templates = |path: &Path| path.join("service.tera").is_file();
            let templates = (templates.or_else(|| find(Some(&dir), "templates", has_templates)))
                .context("found no templates; name their folder with --templates")?;
            let files = Generator::new(templates)?.generate(&protocol)?;
            files.iter().try_for_each(|file| file.write(&out))?;
            (format!("wrote {} files to {}", files.len(), out.display()), ExitCode::SUCCESS)
        }
        Command::Diff { old, new } => {
            let diff = diff(&load_messages(&old)?, &load_messages(&new)?);
            (diff.to_string(), ExitCode::from(u8::from(diff.breaks_wire())))
        }
        Command::Update { ours, official } => {
            let update = update(&ours, &official)?;
            (update.to_string(), ExitCode::SUCCESS)
        }
        Command::Coverage { dir, sources } => {
            let dir = (dir.or_else(|| find(None, "protocol-defs", Path::is_dir)))
                .context("found no protocol-defs folder; name the folder of definitions")?;
            let protocol = Protocol::load(&dir)?;
            let sources = (sources.or_else(|| find(Some(&dir), "client/src", Path::is_dir)))
                .context("found no client/src folder; name the Rust sources with --sources")?;
            (coverage(&protocol, &sources)?.to_string(), ExitCode::SUCCESS)
        }
    };
    match writeln!(io::stdout(), "{report}") {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(status),
    }
}

/// Looks for the folder `name` beside the definitions, then from the current folder up.
fn find(definitions: Option<&Path>, name: &str, accept: fn(&Path) -> bool) -> Option<PathBuf> {
    let beside = definitions.map(|folder| folder.join(".."));
    let current = std::env::current_dir().unwrap_or_default();
    let parents = beside.as_deref().into_iter().chain(current.ancestors());
    parents.map(|parent| parent.join(name)).find(|path| accept(path))
}

fn summary(protocol: &Protocol) -> String {
    let methods = || protocol.services.iter().flat_map(|service| &service.methods);
    format!(
        "valid: {} services, {} methods, {} events, {} custom types, {} error codes",
        protocol.services.len(),
        methods().count(),
        methods().map(|method| method.events.len()).sum::<usize>(),
        protocol.types.len(),
        protocol.errors.len()
    )
}
