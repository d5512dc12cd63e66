//! Connection URLs: `hazelcast://user:password@host:port,host:port/cluster?option=value`.
//!
//! The `url` crate refuses a list of hosts. No error here quotes a value, as a missing escape can put
//! part of a password anywhere.

use std::borrow::Cow;
use std::collections::HashSet;
use std::fmt::Display;
use std::time::Duration;

use hazelcast_derive::blocking_api;
use jiff::SignedDuration;
use percent_encoding::percent_decode_str;

use super::ClientBuilder;
use crate::cluster::{Credentials, Reconnect, Routing};
use crate::error::{Error, ErrorKind, Result};
use crate::network::Address;
#[cfg(feature = "tls")]
use crate::network::{Tls, Transport};

/// Applies an option's value, or says what the value must be.
type Apply = fn(ClientBuilder, &str) -> Result<ClientBuilder, &'static str>;

/// Each has the name of the builder's method.
const OPTIONS: &[(&str, Apply)] = &[
    ("attempt_timeout", |b, value| Ok(b.attempt_timeout(duration(value)?))),
    ("backup_acks", |b, value| Ok(b.backup_acks(flag(value)?))),
    ("call_timeout", |b, value| Ok(b.call_timeout(duration(value)?))),
    ("client_name", |b, value| Ok(b.client_name(value))),
    ("connect_timeout", |b, value| Ok(b.connect_timeout(duration(value)?))),
    ("heartbeat_interval", |b, value| Ok(b.heartbeat_interval(duration(value)?))),
    ("heartbeat_timeout", |b, value| Ok(b.heartbeat_timeout(duration(value)?))),
    ("label", |b, value| Ok(b.label(value))),
    ("lazy_start", |b, value| Ok(b.lazy_start(flag(value)?))),
    ("max_calls_in_flight", |b, value| Ok(b.max_calls_in_flight(count(value)?))),
    ("max_message_size", |b, value| Ok(b.max_message_size(count(value)?))),
    ("public_addresses", |b, value| Ok(b.public_addresses(flag(value)?))),
    ("reconnect", |b, value| match value {
        "wait" => Ok(b.reconnect(Reconnect::Wait)),
        "fail_fast" => Ok(b.reconnect(Reconnect::FailFast)),
        "off" => Ok(b.reconnect(Reconnect::Off)),
        _ => Err("must be wait, fail_fast or off"),
    }),
    ("reconnect_timeout", |b, value| Ok(b.reconnect_timeout(duration(value)?))),
    ("redo", |b, value| Ok(b.redo(flag(value)?))),
    ("routing", |b, value| match value {
        "all_members" => Ok(b.routing(Routing::AllMembers)),
        "single_member" => Ok(b.routing(Routing::SingleMember)),
        _ => Err("must be all_members or single_member"),
    }),
    ("statistics_interval", |b, value| Ok(b.statistics_interval(duration(value)?))),
];

const TLS_OPTIONS: [&str; 4] = ["tls_ca_file", "tls_cert_file", "tls_key_file", "tls_server_name"];

type Query<'a> = Vec<(&'a str, Cow<'a, str>)>;

#[blocking_api]
impl ClientBuilder {
    /// Takes the settings of `hazelcast://user:password@host:port,host:port/cluster?option=value`.
    /// Only a host is required, and `hazelcasts://` turns TLS on.
    ///
    /// An option has the name of a method of this builder, such as `call_timeout=5s` or
    /// `routing=single_member`. What the URL leaves out stays as it is, TLS included. Its parts are
    /// percent-decoded. [`connect`](Self::connect) reports a malformed URL or an unknown option.
    pub fn url(mut self, url: impl AsRef<str>) -> Self {
        parse(self.clone(), url.as_ref()).unwrap_or_else(|error| {
            self.url_error = Some(error);
            self
        })
    }
}

fn parse(mut builder: ClientBuilder, url: &str) -> Result<ClientBuilder> {
    let (scheme, rest) = url.trim().split_once("://").unwrap_or_default();
    let is_tls = scheme.eq_ignore_ascii_case("hazelcasts");
    if !is_tls && !scheme.eq_ignore_ascii_case("hazelcast") {
        return Err(invalid("must start with hazelcast:// or hazelcasts://"));
    }
    let (authority, rest) = rest.split_at(rest.find(['/', '?', '#']).unwrap_or(rest.len()));
    if rest.contains(['@', '#']) {
        return Err(invalid(
            "has a misplaced @ or #; in a password or value, write @ # / ? as %40 %23 %2F %3F",
        ));
    }

    let (user, hosts) = authority.rsplit_once('@').unwrap_or(("", authority));
    if hosts.len() < authority.len() {
        let (name, password) =
            user.split_once(':').ok_or_else(|| invalid("has a user without a password"))?;
        let (name, password) = (decode(name, "user")?, decode(password, "password")?);
        builder = builder.credentials(Credentials::password(name, password));
    }
    for (number, host) in (1..).zip(hosts.split(',')) {
        let address = Address::parse(&decode(host, "host")?)
            .map_err(|error| error.context(format_args!("host {number} of the URL")))?;
        builder = builder.parsed_address(Ok(address));
    }

    let (path, query) = rest.split_once('?').unwrap_or((rest, ""));
    let cluster = path.strip_prefix('/').unwrap_or(path);
    if cluster.contains('/') {
        return Err(invalid("has a / in its cluster name, which must be written %2F"));
    }
    if !cluster.is_empty() {
        builder = builder.cluster_name(decode(cluster, "cluster name")?);
    }

    let (tls, others): (Query<'_>, Query<'_>) =
        parse_query(query)?.into_iter().partition(|(name, _)| TLS_OPTIONS.contains(name));
    for (name, value) in others {
        let (_, apply) =
            OPTIONS.iter().find(|(known, _)| *known == name).ok_or_else(|| unknown(name))?;
        builder = apply(builder, &value)
            .map_err(|rule| invalid(format_args!("has a bad {name}, which {rule}")))?;
    }
    match tls.first() {
        _ if is_tls => with_tls(builder, &tls),
        Some((name, _)) => Err(invalid(format_args!("has {name}, which needs hazelcasts://"))),
        None => Ok(builder),
    }
}

fn parse_query(query: &str) -> Result<Query<'_>> {
    let (mut options, mut seen) = (Vec::new(), HashSet::new());
    for (number, option) in (1..).zip(query.split('&').filter(|option| !option.is_empty())) {
        let is_name = |name: &str| {
            (1..=40).contains(&name.len())
                && name.chars().all(|c| c.is_ascii_alphabetic() || "_-.".contains(c))
        };
        let Some((name, value)) = option.split_once('=').filter(|(name, _)| is_name(name)) else {
            return Err(invalid(format_args!("must have name=value as its option {number}")));
        };
        if !seen.insert(name) && name != "label" {
            return Err(invalid(format_args!("has {name} twice")));
        }
        options.push((name, decode(value, name)?));
    }
    Ok(options)
}

#[cfg(feature = "tls")]
fn with_tls(builder: ClientBuilder, options: &Query<'_>) -> Result<ClientBuilder> {
    let [ca, cert, key, server_name] = TLS_OPTIONS
        .map(|wanted| options.iter().find(|(name, _)| *name == wanted).map(|(_, value)| &**value));
    let mut tls = match &builder.options.transport {
        Transport::Tls(earlier) => earlier.clone(),
        Transport::Plain => Tls::default(),
    };
    tls = ca.into_iter().fold(tls, Tls::ca_file);
    tls = server_name.into_iter().fold(tls, Tls::server_name);
    match (cert, key) {
        (Some(cert), key) => Ok(builder.tls(tls.identity_files(cert, key.unwrap_or(cert)))),
        (None, Some(_)) => Err(invalid("has tls_key_file without tls_cert_file")),
        (None, None) => Ok(builder.tls(tls)),
    }
}

#[cfg(not(feature = "tls"))]
fn with_tls(_: ClientBuilder, _: &Query<'_>) -> Result<ClientBuilder> {
    Err(invalid("asks for TLS, which needs the tls feature of the hazelcast crate"))
}

fn decode<'a>(text: &'a str, part: &str) -> Result<Cow<'a, str>> {
    let is_escape = |rest: &str| rest.bytes().take_while(u8::is_ascii_hexdigit).count() >= 2;
    if !text.split('%').skip(1).all(is_escape) {
        return Err(invalid(format_args!("has a bare % in its {part}, which must be written %25")));
    }
    let decoded = percent_decode_str(text).decode_utf8();
    decoded.map_err(|_| invalid(format_args!("has escapes in its {part} that are not UTF-8")))
}

fn duration(text: &str) -> Result<Duration, &'static str> {
    let parsed = text.parse::<SignedDuration>().ok().and_then(|signed| signed.try_into().ok());
    parsed.ok_or("must be a duration with a unit, such as 500ms, 5s or 2m")
}

fn flag(text: &str) -> Result<bool, &'static str> {
    text.parse().map_err(|_| "must be true or false")
}

fn count(text: &str) -> Result<usize, &'static str> {
    text.parse().map_err(|_| "must be a whole number")
}

fn unknown(name: &str) -> Error {
    let known: Vec<_> = OPTIONS.iter().map(|(name, _)| *name).chain(TLS_OPTIONS).collect();
    invalid(format_args!("has the unknown option {name}; the options are {}", known.join(", ")))
}

fn invalid(fault: impl Display) -> Error {
    Error::new(ErrorKind::Config, format_args!("the URL {fault}"))
}
