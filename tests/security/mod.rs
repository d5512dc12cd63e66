//! TLS, credentials, and that secrets stay secret.

mod credentials;
mod key_stores;
mod providers;
mod tls;

use std::sync::LazyLock;

use hazelcast::{ClientBuilder, Error, ErrorKind, Routing, Tls};
use hazelcast_testkit::{Authority, Identity, TlsFront};

use crate::support::{ONE, ONE_PEER, TEST_TIMEOUT, assert_mentions, builder, unique};

static CA: LazyLock<Authority> = LazyLock::new(|| Authority::new("trusted").unwrap());
static OTHER_CA: LazyLock<Authority> = LazyLock::new(|| Authority::new("other").unwrap());

fn issue(name: &str) -> Identity {
    CA.issue(name).unwrap()
}

fn front(identity: &Identity) -> TlsFront {
    TlsFront::start(&ONE_PEER, ONE.address(), identity, None, None).unwrap()
}

fn mutual_front(protocol: Option<&str>) -> TlsFront {
    TlsFront::start(&ONE_PEER, ONE.address(), &issue("127.0.0.1"), Some(&CA), protocol).unwrap()
}

fn trusting() -> Tls {
    Tls::default().ca_pem(CA.certificate())
}

fn to(front: &TlsFront) -> ClientBuilder {
    let address = format!("127.0.0.1:{}", front.port());
    builder(&address).routing(Routing::SingleMember).attempt_timeout(TEST_TIMEOUT)
}

/// The value fills many TLS records, and the socket's buffers.
async fn assert_works(builder: ClientBuilder) {
    let client = builder.connect().await.unwrap();
    let map = client.map::<i32, Vec<u8>>(&unique("tls")).await.unwrap();
    let value: Vec<_> = (0..1_000_000_u32).map(|n| (n % 251) as u8).collect();
    map.set(&1, &value).await.unwrap();
    assert!(map.remove(&1).await.unwrap() == Some(value));
}

async fn assert_fails(builder: ClientBuilder, kind: ErrorKind, words: &str) -> Error {
    let error = builder.connect().await.unwrap_err();
    assert_mentions(&error, &[words]);
    assert_eq!(error.kind(), kind, "{error}");
    error
}
