//! Refusals, bad settings and bad replies of the Kubernetes API.

use std::sync::atomic::{AtomicUsize, Ordering};

use hazelcast::ErrorKind::{Authentication, Config, Connection, PermissionDenied, Protocol};
use hazelcast::Tls;
use hazelcast::discovery::Kubernetes;
use hazelcast_testkit::Authority;

use crate::api_server::{ApiServer, NAMESPACE};
use crate::http::{Server, reply};
use crate::*;

#[time_limit::test]
async fn a_403_names_the_missing_rule_and_ends_connect() {
    let (api, service) = (ApiServer::exposing_outside(), Kubernetes::service("hz"));
    let public = service.clone().public_addresses(true);
    let role = "a Role in namespace cache";
    for (kubernetes, forbidden, role, group, verb) in [
        (service, vec!["endpointslices", "endpoints"], role, "discovery.k8s.io", "list"),
        (Kubernetes::pod_label("app=hz"), vec!["pods"], role, "", "list"),
        (public.clone(), vec!["services"], role, "", "get"),
        (public, vec!["nodes"], "a ClusterRole", "", "get"),
    ] {
        let resource = forbidden[0];
        let rule =
            format!("{{apiGroups: [{group:?}], resources: [{resource:?}], verbs: [{verb:?}]}}");
        api.state().forbidden = forbidden;
        let outcome = discovering(api.in_pod(kubernetes)).connect_timeout(TEST_TIMEOUT * 100);
        let words = [role, &rule, "system:serviceaccount:cache:app"];
        assert_fails(outcome.connect().await, PermissionDenied, &words);
    }
}

#[time_limit::test]
async fn the_token_goes_only_to_a_server_of_the_service_accounts_ca() {
    let api = ApiServer::start();
    let kubernetes = api.in_pod(Kubernetes::service("hz"));
    let by_name = kubernetes.clone().api_server(api.http.url.replace("127.0.0.1", "localhost"));
    assert_fails(by_name.discover().await, Authentication, &["server's certificate is refused"]);
    api.mount("ca.crt", &Authority::new("other").unwrap().certificate());
    assert_fails(kubernetes.discover().await, Authentication, &["not from a trusted CA"]);
    assert_eq!(api.take_paths(), [""; 0]);
    assert_eq!(found(&kubernetes.clone().tls(Tls::default().ca_pem(&*api.ca))).await, [""; 0]);

    let plain = Server::start(None, |_| reply(401, &json!({})));
    let outcome = kubernetes.api_server(format!("{}/proxy/", plain.url)).discover().await;
    assert_fails(outcome, Authentication, &["needs a token"]);
    let request = plain.take_requests().remove(0);
    assert!(request.token.is_none() && request.url.path().starts_with("/proxy/apis/"));
}

#[time_limit::test]
async fn bad_settings_are_refused_before_any_request() {
    let api = ApiServer::start();
    let service = || api.in_pod(Kubernetes::service("hz"));
    for (kubernetes, words) in [
        (api.in_pod(Kubernetes::service("hz,app!=a")), "service name must be"),
        (api.in_pod(Kubernetes::pod_label(" ")), "label selector is empty"),
        (service().namespace(".."), "namespace must be"),
        (service().port(0), "port must be"),
        (service().token("\n"), "token is empty"),
        (service().api_server("127.0.0.1:1"), "URL must be"),
        (service().api_server("https://127.0.0.1:99999"), "URL must be"),
        (service().api_server(format!("https://a:{TOKEN}@127.0.0.1:1")), "URL must be"),
    ] {
        assert!(!format!("{kubernetes:?}").contains(TOKEN));
        assert_fails(discovering(kubernetes).lazy_start(true).connect().await, Config, &[words]);
    }
    let two_lines = service().token(format!("{TOKEN}\r\nA: b"));
    assert!(!format!("{two_lines:?}").contains(TOKEN));
    assert_fails(two_lines.discover().await, Config, &["control character"]);
    for name in ["ca.crt", "token", "namespace"] {
        std::fs::remove_file(api.account.path().join(name)).unwrap();
        assert_fails(discovering(service()).connect().await, Config, &[name, "read"]);
    }
    assert_eq!(api.take_paths(), [""; 0]);
}

#[time_limit::test]
async fn a_selector_stays_one_value_of_the_query() {
    let (api, selector) = (ApiServer::start(), "a in (b) &limit=1#+%41é");
    let outcome = api.in_pod(Kubernetes::pod_label(format!("{selector},c"))).discover().await;
    assert_fails(outcome, Config, &["refused the request for pods", "unable to parse"]);
    let request = api.http.take_requests().remove(0);
    assert_eq!(request.query("labelSelector"), Some(format!("{selector},c")));
}

fn through(server: &Server) -> Kubernetes {
    Kubernetes::service("hz").api_server(&server.url).namespace(NAMESPACE).token(TOKEN)
}

#[time_limit::test]
async fn bad_replies_are_errors_of_bounded_size() {
    let endless = |padding: usize| {
        let page = json!({"metadata": {"continue": "a"}, "items": [], "a": " ".repeat(padding)});
        reply(200, &page)
    };
    let redirect = "HTTP/1.1 302 \r\nLocation: /other\r\nContent-Length: 0\r\n\r\n";
    for (text, kind, words, requests) in [
        (endless(0), Protocol, "more than 100 pages", 100),
        (endless(7 << 20), Protocol, "32 MiB", 5),
        (endless(8 << 20), Protocol, "larger than 8 MiB", 1),
        (reply(200, &json!({"metadata": TOKEN})), Protocol, "not the expected JSON", 1),
        (
            reply(401, &json!({"message": format!("bad {TOKEN}")})),
            Authentication,
            "bad <hidden>",
            1,
        ),
        (reply(410, &json!({})), Connection, "410 Gone", 1),
        (reply(429, &json!({})), Connection, "429 Too Many Requests", 1),
        (redirect.to_owned(), Protocol, "302 Found", 1),
        ("SSH-2.0\r\n\r\n".to_owned(), Protocol, "does not speak HTTP", 1),
        ("HTTP/1.1 200 \r\nContent-Length: 9\r\n\r\n{".to_owned(), Connection, "body", 1),
        (String::new(), Connection, "closed", 1),
    ] {
        let server = Server::start(None, move |_| text.clone());
        assert_fails(through(&server).discover().await, kind, &[&server.url, words]);
        assert_eq!(server.take_requests().len(), requests, "{words}");
    }
}

#[time_limit::test]
async fn connect_waits_for_the_server_and_for_a_ready_pod() {
    let (calls, (ip, port)) = (AtomicUsize::new(0), split(INSIDE.address()));
    let server = Server::start(None, move |_| {
        let call = calls.fetch_add(1, Ordering::Relaxed);
        let endpoint = json!({"addresses": [ip], "conditions": {"ready": call > 1}});
        let slice =
            json!({"metadata": {"name": "a"}, "endpoints": [endpoint], "ports": [{"port": port}]});
        reply(if call == 0 { 503 } else { 200 }, &json!({"metadata": {}, "items": [slice]}))
    });
    connected_to_both(discovering(through(&server))).await;
    assert_eq!(server.take_requests().len(), 3);
}
