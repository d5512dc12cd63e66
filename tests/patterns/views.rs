//! Updates and loads through a converted view.

use std::net::IpAddr;

use anyhow::{Result, bail};
use hazelcast::ErrorKind;
use hazelcast::map::Conversion;

use crate::support::*;
use crate::*;

#[time_limit::test]
fn a_view_updates_and_loads_through_its_conversions() -> Result<()> {
    let client = hazelcast::blocking::Client::connect(MEMBER.address())?;
    let stored = client.map::<String, String>(&unique("view"))?;
    let view = stored.converted(
        Conversion::new(|text: String| Ok(text.parse()?), |ip: &IpAddr| Ok(ip.to_string())),
        Conversion::new(|text: String| Ok(text.parse()?), |count: &u8| Ok(count.to_string())),
    );
    let ip = IpAddr::from([10, 0, 0, 1]);
    assert_eq!(view.get_or_load_optional(&ip, || anyhow::Ok(None))?, None);
    assert_eq!(view.get_or_load_with(&ip, || anyhow::Ok(1), |call| call.ttl(HOUR))?, 1);
    assert_eq!(view.update_with(&ip, |old| old.map(|n| n + 1), |call| call.keep_ttl())?, Some(2));
    assert_eq!(view.get_or_load_optional(&ip, || bail!("the loader ran"))?, Some(2));
    let entry = stored.entry_view("10.0.0.1")?.unwrap();
    assert_eq!((entry.value.as_str(), entry.ttl.is_some()), ("2", true));

    stored.set("10.0.0.1", "many")?;
    let error = view.try_update(&ip, |_| Ok::<_, hazelcast::Error>(None)).unwrap_err();
    assert_eq!((error.kind(), stored.size()?), (ErrorKind::Serialization, 1));
    Ok(())
}
