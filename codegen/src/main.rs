//! The command line of the generator.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::Parser;
use hazelcast_codegen::{Generator, Protocol, diff};

/// Checks and compares Hazelcast protocol definitions, and generates Rust from them.
///
/// A folder of definitions is protocol-defs/ or an unchanged official one.
#[derive(Parser)]
#[command(version, after_help = "Exit status: 0 on success, 1 on a wire break, 2 on an error.")]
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
            let templates = (templates.or_else(|| find_templates(&dir)))
                .context("found no templates; name their folder with --templates")?;
            let files = Generator::new(templates)?.generate(&protocol)?;
            files.iter().try_for_each(|file| file.write(&out))?;
            (format!("wrote {} files to {}", files.len(), out.display()), ExitCode::SUCCESS)
        }
        Command::Diff { old, new } => {
            let diff = diff(&Protocol::load(old)?, &Protocol::load(new)?);
            (diff.to_string(), ExitCode::from(u8::from(diff.breaks_wire())))
        }
    };
    match writeln!(io::stdout(), "{report}") {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(status),
    }
}

fn find_templates(definitions: &Path) -> Option<PathBuf> {
    let (beside, current) = (definitions.join(".."), std::env::current_dir().unwrap_or_default());
    let parents = [beside.as_path()].into_iter().chain(current.ancestors());
    parents.map(|parent| parent.join("templates")).find(|path| path.join("service.tera").is_file())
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
