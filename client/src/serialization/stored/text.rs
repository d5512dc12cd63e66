//! Types that a field holds as text.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::str::FromStr;

use uuid::Uuid;

use super::stored_as;
use crate::serialization::ValueForm;
use crate::{Error, Result, serialize_as};

fn parse<T: FromStr<Err: std::fmt::Display>>(text: &str, what: &str) -> Result<T> {
    text.parse()
        .map_err(|error| Error::serialization(format_args!("the text is not {what}: {error}")))
}

stored_as!(IpAddr => String, |ip| Ok(ip.to_string()), |text| parse(&text, "an IP address"));
stored_as!(Ipv4Addr => String, |ip| Ok(ip.to_string()), |text| parse(&text, "an IPv4 address"));
stored_as!(Ipv6Addr => String, |ip| Ok(ip.to_string()), |text| parse(&text, "an IPv6 address"));

// Compact has no kind for it. This is the text of Java's `UUID.toString`.
stored_as!(@convert Uuid => String, |uuid| Ok(uuid.to_string()), |text| parse(&text, "a UUID"));
serialize_as!(@field [] Uuid => String, [], ValueForm::Class("java.util.UUID"));
