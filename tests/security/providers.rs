//! Credentials and certificates that are fetched for each connection.

use std::future::{pending, ready};
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use hazelcast::{Credentials, ErrorKind, Tls};
use hazelcast_testkit::{Proxy, ScriptedMember, TlsFront};

use super::{CA, OTHER_CA, assert_fails, issue, to};
use crate::support::{Log, ONE, ONE_PEER, builder, eventually, only_at, unique};

const AUTHENTICATION_CUSTOM: i32 = 0x00_02_00;

/// A free member refuses all credentials.
fn accepting_member() -> ScriptedMember {
    ScriptedMember::start(|request| vec![request.reply(&[], [])]).unwrap()
}

#[time_limit::test]
async fn each_connection_shows_fresh_credentials_and_a_failure_is_retried() {
    let (member, log) = (accepting_member(), Log::capture(tracing::Level::TRACE));
    let (proxy, sent) = (Proxy::start(member.address()).unwrap(), Arc::new(Mutex::new(Vec::new())));
    let record = Arc::clone(&sent);
    let _rule = proxy.requests().of_type(AUTHENTICATION_CUSTOM).rewrite(move |request| {
        record.lock().unwrap().push(request.frames[2].content.clone());
        request.to_bytes()
    });
    let calls = AtomicU32::new(0);
    let credentials = Credentials::provider(move || match calls.fetch_add(1, Ordering::Relaxed) {
        0 => ready(Err("the vault is sealed".into())),
        2 => panic!("a fault in the provider"),
        call => ready(Ok(Credentials::token(format!("hunter{call}")))),
    });
    let _client = only_at(proxy.address()).credentials(credentials).connect().await.unwrap();
    proxy.cut_all();
    eventually("it reconnected", async || sent.lock().unwrap().len() == 2).await;
    assert_eq!(*sent.lock().unwrap(), [b"hunter1", b"hunter3"]);
    assert_eq!(log.lines_with(&["credentials provider failed: the vault is sealed"]), 1);
    assert_eq!(log.lines_with(&["hunter"]), 0);
}

#[time_limit::test]
async fn a_provider_that_never_serves_is_named_in_the_error() {
    let nested = || ready(Ok(Credentials::provider(pending)));
    for (credentials, words) in [
        (Credentials::provider(pending), "the credentials provider gave no answer"),
        (Credentials::provider(|| ready(Err("sealed".into()))), "provider failed: sealed"),
        (Credentials::provider(nested), "gave another provider"),
    ] {
        let member = accepting_member();
        let builder = builder(member.address()).attempt_timeout(Duration::from_secs(2));
        let builder = builder.connect_timeout(Duration::from_secs(4)).credentials(credentials);
        assert_fails(builder, ErrorKind::Connection, words).await;
    }
}

#[time_limit::test]
async fn certificates_from_providers_are_replaced_while_the_client_runs() {
    let (proxy, log) = (Proxy::start(ONE.address()).unwrap(), Log::capture(tracing::Level::DEBUG));
    let front = TlsFront::start(&ONE_PEER, &proxy.address(), &issue("127.0.0.1"), Some(&CA), None);
    let (front, issuers) = (front.unwrap(), Arc::new(Mutex::new((&*CA, &*CA))));
    let (trusted, own) = (Arc::clone(&issuers), Arc::clone(&issuers));
    let tls = Tls::default()
        .ca_provider(move || ready(Ok(trusted.lock().unwrap().0.certificate())))
        .identity_provider(move || {
            let identity = own.lock().unwrap().1.issue("client");
            async { Ok(identity.map(|identity| (identity.certificate, identity.key))?) }
        });
    let client = to(&front).tls(tls).connect().await.unwrap();
    let map = client.map::<i32, i32>(&unique("tls")).await.unwrap();

    for (replaced, words) in [
        ((&*OTHER_CA, &*CA), "not from a trusted CA"),
        ((&*CA, &*OTHER_CA), "refused the client certificate"),
    ] {
        *issuers.lock().unwrap() = replaced;
        proxy.cut_all();
        eventually(words, async || log.lines_with(&[words]) > 0).await;
    }
    *issuers.lock().unwrap() = (&CA, &CA);
    assert_eq!(map.get(&1).await.unwrap(), None);
}
