//! Memory levels off.

use anyhow::{Result, ensure};

/// Room for buffers and tables that a fault has made grow. It is the same for any number of rounds.
const SLACK: i64 = 512 * 1024;

/// Takes how many more bytes the idle clients hold at the end than after the first round.
pub(crate) fn check(growth: i64) -> Result<()> {
    ensure!(growth <= SLACK, "the idle clients' heap has grown by {growth} bytes");
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[time_limit::test]
    fn a_few_bytes_kept_for_each_call_of_a_seed_are_too_many() {
        assert!(check(4 * 64 * 1024).is_ok());
        assert!(check(25_000 * 32).is_err());
    }
}
