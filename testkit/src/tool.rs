//! The programs that the testkit needs, and what to tell a user who lacks one.

use std::io::ErrorKind;
use std::process::{Command, Output, Stdio};

use crate::error::{Error, Result, tail};

const OLDEST_JDK: u32 = 17;
const INSTALL_JDK: &str = "install a JDK 17 or newer and put it on the PATH \
    (`apt install openjdk-17-jdk-headless`, `brew install openjdk@17`)";
const INSTALL_MAVEN: &str =
    "install Maven and put it on the PATH (`apt install maven`, `brew install maven`)";

/// A command for `java` or `javac`, once the program is known to be there and new enough.
pub(crate) fn jdk(program: &str) -> Result<Command> {
    jdk_banner(program).map(|_| Command::new(program))
}

/// What `java` or `javac` says of its version, if that is new enough.
pub(crate) fn jdk_banner(program: &str) -> Result<String> {
    let output = run(Command::new(program).arg("-version"))
        .map_err(|cause| Error::new(format!("{cause}: {INSTALL_JDK}")))?;
    let banner = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    match major_version(&banner) {
        Some(major) if major < OLDEST_JDK => {
            Err(Error::new(format!("`{program}` is from JDK {major}: {INSTALL_JDK}")))
        }
        _ => Ok(banner),
    }
}

pub(crate) fn maven() -> Result<Command> {
    const PROGRAM: &str = if cfg!(windows) { "mvn.cmd" } else { "mvn" };
    jdk("java")?;
    run(Command::new(PROGRAM).arg("--version"))
        .map_err(|cause| Error::new(format!("{cause}: {INSTALL_MAVEN}")))?;
    Ok(Command::new(PROGRAM))
}

/// Runs a command to its end. A failure carries the end of its output.
pub(crate) fn run(command: &mut Command) -> Result<Output> {
    let program = command.get_program().to_string_lossy().into_owned();
    let problem = match command.stdin(Stdio::null()).output() {
        Ok(output) if output.status.success() => return Ok(output),
        Ok(Output { status, stdout, stderr }) => {
            format!("failed ({status}):\n{}", tail(&[stdout, stderr].concat()))
        }
        Err(cause) if cause.kind() == ErrorKind::NotFound => "was not found".to_owned(),
        Err(cause) => format!("did not start: {cause}"),
    };
    Err(Error::new(format!("`{program}` {problem}")))
}

fn major_version(banner: &str) -> Option<u32> {
    let version = banner.lines().find_map(|line| {
        line.strip_prefix("javac ").or_else(|| Some(line.split_once(" version \"")?.1))
    })?;
    // Up to Java 8 the major version came second.
    let version = version.strip_prefix("1.").unwrap_or(version);
    version.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::major_version;

    #[time_limit::test]
    fn reads_the_major_version_of_each_banner_style() {
        assert_eq!(major_version("java version \"1.8.0_402\""), Some(8));
        assert_eq!(major_version("Picked up -Xss1m\nopenjdk version \"21\" 2023-09-19"), Some(21));
        assert_eq!(major_version("javac 11.0.2\n"), Some(11));
        assert_eq!(major_version("something else"), None);
    }
}
