//! A free member refuses all credentials, so the bytes are compared with Java's.

use std::sync::{Arc, Mutex};

use hazelcast::{Credentials, ErrorKind};
use hazelcast_testkit::{Proxy, ScriptedMember, json};

use crate::config_file::{Files, xml};
use crate::support::{Log, ONE, ONE_PEER, assert_mentions, builder};

fn both_kinds() -> [Credentials; 2] {
    [Credentials::password("ada", "hunter2"), Credentials::token("hunter2")]
}

#[time_limit::test]
async fn a_free_member_refuses_credentials_and_nothing_shows_them() {
    for credentials in both_kinds() {
        let log = Log::capture(tracing::Level::TRACE);
        let builder = builder(ONE.address()).credentials(credentials);
        let error = builder.clone().connect().await.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Authentication);
        assert_mentions(&error, &["credentials"]);
        assert!(log.lines_with(&["refused the client"]) > 0);
        assert_eq!(log.lines_with(&["hunter2"]), 0);
        assert_hidden(&format!("{builder:?} {error:?}"));
    }
    assert_hidden(&format!("{:?}", Files::new().config("a", "").variable("PASSWORD", "hunter2")));
}

#[time_limit::test]
async fn a_member_that_accepts_credentials_serves_the_client() {
    let member = ScriptedMember::start(|request| vec![request.reply(&[], [])]).unwrap();
    for credentials in both_kinds() {
        let client = builder(member.address()).credentials(credentials).connect().await.unwrap();
        let map = client.map::<i32, i32>("guarded").await.unwrap();
        map.clear().await.unwrap();
        assert_hidden(&format!("{client:?} {map:?}"));
    }
}

#[time_limit::test]
async fn credentials_are_sent_as_java_sends_them() {
    // After the frame of fixed fields: the cluster name, then the credentials.
    for (security, frames) in [
        ("<username-password username='adä' password=' p&amp;ß '/>", 3),
        ("<token>\n  plain token\n</token>", 2),
        ("<token encoding='base64'>AP+AfQ</token>", 2),
    ] {
        let files = Files::new();
        let text = xml(&format!("<security>{security}</security>"));
        let proxy = Proxy::start(ONE.address()).unwrap();
        let seen = Arc::new(Mutex::new(Vec::new()));
        let record = Arc::clone(&seen);
        let _rule = proxy.requests().rewrite(move |request| {
            let sent = (request.message_type(), request.frames[1..=frames].to_vec());
            record.lock().unwrap().push(sent);
            request.to_bytes()
        });

        let arguments = json!([proxy.address(), files.write("client.xml", &text)]);
        assert_eq!(ONE_PEER.call("Logins.attempt", arguments).unwrap(), false);
        let javas = std::mem::take(&mut *seen.lock().unwrap());
        let ours = builder(&proxy.address()).config_file(files.config("client.xml", &text));
        assert_eq!(ours.unwrap().connect().await.unwrap_err().kind(), ErrorKind::Authentication);
        assert_eq!(*seen.lock().unwrap(), javas[..1]);
    }
}

#[track_caller]
fn assert_hidden(text: &str) {
    let as_bytes = format!("{:?}", b"hunter2");
    assert!(!text.contains("hunter2") && !text.contains(&as_bytes[1..12]), "{text}");
}
