//! A host and a port, as users write them and members advertise them.

use std::fmt;
use std::net::{Ipv6Addr, SocketAddr};

use crate::error::{Error, ErrorKind, Result};

/// Members take the first free port from 5701 up. Java looks at three of them too.
const DEFAULT_PORTS: [u16; 3] = [5701, 5702, 5703];

/// Names that tests make up, as they cannot edit the system's.
#[cfg(test)]
pub(crate) static FAKE_NAMES: parking_lot::Mutex<
    std::collections::BTreeMap<String, Vec<SocketAddr>>,
> = parking_lot::Mutex::new(std::collections::BTreeMap::new());

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Address {
    pub(crate) host: String,
    pub(crate) port: u16,
}

impl Address {
    /// Reads `host`, `host:port` or `[ipv6]:port`. Without a port there are several candidates.
    ///
    /// An error quotes none of the text, as any part of a malformed one may be a password.
    pub(crate) fn parse(text: &str) -> Result<Vec<Self>> {
        let invalid = |cause| {
            Error::new(
                ErrorKind::Config,
                format_args!("{cause}; it must be host, host:port or [ipv6]:port"),
            )
        };
        if text.contains('@') {
            return Err(invalid(
                "an address cannot hold credentials, which a hazelcast:// URL or ClientBuilder::credentials takes",
            ));
        }
        if text.contains("://") {
            return Err(invalid("an address cannot be a URL"));
        }
        if text.contains(',') {
            return Err(invalid(
                "an address cannot be a list, which a hazelcast:// URL or ClientBuilder::addresses takes",
            ));
        }
        let trimmed = text.trim();
        let (host, port) = match trimmed.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
            Some((host, "")) => (host, None),
            Some((host, rest)) => (host, Some(rest.strip_prefix(':').unwrap_or_default())),
            None if is_ipv6(trimmed) => (trimmed, None),
            None => {
                trimmed.rsplit_once(':').map_or((trimmed, None), |(host, port)| (host, Some(port)))
            }
        };
        if host.is_empty() || !(is_ipv6(host) || host.chars().all(is_name)) {
            return Err(invalid("an address has no valid host"));
        }
        let at = |port| Self { host: host.to_owned(), port };
        match port.map(str::parse) {
            None => Ok(DEFAULT_PORTS.map(at).into()),
            Some(Ok(port @ 1..)) => Ok(vec![at(port)]),
            Some(_) => Err(invalid("an address has no port from 1 to 65535")),
        }
    }

    /// Looks the host up afresh, since a name may move.
    pub(crate) async fn resolve(&self) -> Result<Vec<SocketAddr>> {
        #[cfg(test)]
        if let Some(found) = FAKE_NAMES.lock().get(&self.host) {
            return Ok(found.clone());
        }
        match tokio::net::lookup_host((self.host.as_str(), self.port)).await {
            Ok(found) => Ok(found.collect()),
            Err(cause) => Err(Error::new(
                ErrorKind::Connection,
                format_args!("cannot resolve the host: {cause}"),
            )),
        }
    }
}

fn is_name(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '.' | '-' | '_')
}

fn is_ipv6(host: &str) -> bool {
    let (ip, scope) = host.split_once('%').unwrap_or((host, ""));
    ip.parse::<Ipv6Addr>().is_ok() && scope.chars().all(is_name)
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { host, port } = self;
        if host.contains(':') { write!(f, "[{host}]:{port}") } else { write!(f, "{host}:{port}") }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[time_limit::test]
    fn every_written_form_is_read() {
        for (text, expected) in [
            (" 127.0.0.1:5801 ", "127.0.0.1:5801"),
            ("cache", "cache:5701 cache:5702 cache:5703"),
            ("[::1]:9", "[::1]:9"),
            ("[fe80::1%lo]:9", "[fe80::1%lo]:9"),
            ("[::1]", "[::1]:5701 [::1]:5702 [::1]:5703"),
            ("::1", "[::1]:5701 [::1]:5702 [::1]:5703"),
        ] {
            let found: Vec<_> =
                Address::parse(text).unwrap().iter().map(Address::to_string).collect();
            assert_eq!(found.join(" "), expected);
        }
    }

    #[time_limit::test]
    async fn a_name_is_looked_up_anew_and_each_of_its_addresses_is_tried() {
        use hazelcast_testkit::{Proxy, ScriptedMember};

        let member = ScriptedMember::start(|request| vec![request.reply(&[], [])]).unwrap();
        let [dead, first, second] = [(); 3].map(|()| Proxy::start(member.address()).unwrap());
        let point_at = |live: &Proxy| {
            let found = [&dead, live].map(|proxy| proxy.address().parse().unwrap());
            FAKE_NAMES.lock().insert("moving.invalid".to_owned(), found.into());
        };
        dead.refuse();
        point_at(&first);
        let builder = crate::Client::builder()
            .address("moving.invalid:1")
            .routing(crate::Routing::SingleMember);
        let client = builder.connect().await.unwrap();
        assert_eq!(first.open_connections(), 1);

        point_at(&second);
        first.cut_all();
        client.map::<i32, i32>("any").await.unwrap();
        assert_eq!((first.open_connections(), second.open_connections()), (0, 1));
    }

    #[time_limit::test]
    async fn silent_addresses_of_a_name_do_not_hide_a_live_one() {
        let member = hazelcast_testkit::ScriptedMember::start(|_| Vec::new()).unwrap();
        let silent = [(); 29].map(|()| std::net::TcpListener::bind("127.0.0.1:0").unwrap());
        let mut found: Vec<_> = silent.iter().map(|one| one.local_addr().unwrap()).collect();
        found.insert(20, member.address().parse().unwrap());
        FAKE_NAMES.lock().insert("many.invalid".to_owned(), found);
        assert!(crate::Client::connect("many.invalid:1").await.unwrap().is_connected());
    }

    #[time_limit::test]
    fn the_error_names_the_fault_of_a_malformed_address() {
        for (texts, fault) in [
            (&["", ":5701", "[::1", "a b", "::1%a/b"][..], "host"),
            (&["a:", "a:0", "a:65536", "a:b", "[::1]9"], "port"),
            (&["tcp://a:1"], "URL"),
            (&["a:1,b:2"], "list"),
            (&["a:b@c"], "credentials"),
        ] {
            for text in texts {
                let error = Address::parse(text).unwrap_err();
                assert_eq!(error.kind(), ErrorKind::Config);
                assert!(
                    error.to_string().split(';').next().unwrap().contains(fault),
                    "{text}: {error}"
                );
            }
        }
    }
}
