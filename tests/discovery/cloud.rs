//! Hazelcast Cloud's discovery service.

use hazelcast::ErrorKind::{Authentication, Config, Connection, Protocol};
use hazelcast::Tls;
use hazelcast::discovery::HazelcastCloud;
use hazelcast_testkit::{Authority, Identity};

use crate::http::{Server, reply};
use crate::*;

/// Gives the members of [`OUTSIDE`] for `token`. One private address lacks its port.
pub(crate) fn cloud_server(identity: Option<&Identity>, token: &'static str) -> Server {
    let [first, second] = [0, 1].map(outside);
    let members = json!([
        {"private-address": first.0, "public-address": first.1, "tpc-ports": []},
        {"private-address": split(&second.0).0, "public-address": second.1},
    ]);
    Server::start(identity, move |request| match (request.url.path(), request.query("token")) {
        ("/cluster/discovery", Some(given)) if given == token => reply(200, &members),
        _ => reply(404, &json!({"message": format!("no cluster at {}", request.url)})),
    })
}

#[time_limit::test]
async fn members_are_reached_at_their_public_addresses() {
    const ODD_TOKEN: &str = "hunter2 +&a=#%41";
    let (authority, log) = (Authority::new("cloud").unwrap(), Log::capture(tracing::Level::TRACE));
    let server = cloud_server(Some(&authority.issue("127.0.0.1").unwrap()), ODD_TOKEN);
    let cloud = HazelcastCloud::new(ODD_TOKEN).api_server(&server.url);
    assert_fails(cloud.discover().await, Authentication, &["not from a trusted CA"]);

    let cloud = cloud.tls(Tls::default().ca_pem(authority.certificate()));
    let builder = discovering(cloud.clone());
    let client = connected_to_both(builder.clone()).await;
    assert_eq!(server.take_requests().len(), 1);
    assert!(!format!("{cloud:?} {builder:?} {client:?}").contains(TOKEN));
    assert_eq!((log.lines_with(&["discovery answered"]), log.lines_with(&[TOKEN])), (1, 0));
}

#[time_limit::test]
async fn no_error_or_log_line_holds_the_token() {
    let log = Log::capture(tracing::Level::TRACE);
    let echo = json!({"message": TOKEN});
    for (text, kind, words) in [
        (reply(404, &echo), Authentication, "check the discovery token"),
        (reply(400, &echo), Protocol, "400 Bad Request"),
        (reply(200, &json!(TOKEN)), Protocol, "not the expected JSON"),
        (reply(200, &json!([{"private-address": TOKEN}])), Protocol, "not the expected JSON"),
        (format!("{TOKEN}\r\n\r\n"), Protocol, "does not speak HTTP"),
        (reply(503, &echo), Connection, "503 Service Unavailable"),
        (String::new(), Connection, "closed"),
    ] {
        let server = Server::start(None, move |_| text.clone());
        let cloud = HazelcastCloud::new(TOKEN).api_server(&server.url);
        assert_fails(cloud.discover().await, kind, &[&server.url, words]);
        let _client = discovering(cloud).lazy_start(true).connect().await.unwrap();
        eventually("it is logged", async || log.lines_with(&["WARN", &server.url, words]) > 0)
            .await;
    }
    assert_eq!(log.lines_with(&[TOKEN]), 0);

    for (token, query, words) in [(" ", "", "token is empty"), ("a", "?token=hunter2", "URL must")]
    {
        let cloud = HazelcastCloud::new(token).api_server(format!("http://127.0.0.1:1{query}"));
        assert_fails(discovering(cloud).lazy_start(true).connect().await, Config, &[words]);
    }
}
