//! For a run on an older release of Hazelcast, which `HAZELCAST_TESTKIT_VERSION` names.

use std::io::Write;

fn numbers(release: &str) -> Vec<u32> {
    release.split('.').map_while(|number| number.parse().ok()).collect()
}

/// Whether the tested release is older than `release`. If so, the caller leaves out a check, and
/// this says why, with the name of the test.
#[expect(clippy::explicit_write, reason = "`eprintln!` does not show if the test passes")]
pub(crate) fn older_than(release: &str, reason: &str) -> bool {
    let tested = std::env::var("HAZELCAST_TESTKIT_VERSION").unwrap_or_default();
    let is_older = !tested.is_empty() && numbers(&tested) < numbers(release);
    if is_older {
        let thread = std::thread::current();
        let test = thread.name().unwrap_or("a test");
        writeln!(std::io::stderr(), "{test} does not apply in full to {tested}: {reason}").unwrap();
    }
    is_older
}
