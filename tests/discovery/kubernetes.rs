//! Which members the Kubernetes API gives, and at which addresses.

use hazelcast::Routing;
use hazelcast::discovery::Kubernetes;
use hazelcast_testkit::Proxy;

use crate::api_server::{ApiServer, Pod};
use crate::*;

/// The members of [`INSIDE`] and a pod that is not ready, beside another application.
pub(crate) fn with_inside_members() -> ApiServer {
    let (api, members) = (ApiServer::start(), INSIDE.addresses());
    let mut pods = [("hz-0", &*members[0]), ("hz-1", &members[1]), ("hz-2", "127.3.0.2:1")]
        .map(|(name, address)| Pod::new(name, address));
    pods[2].is_ready = false;
    let other = [Pod::new("web", "127.3.0.3:1")];
    for (name, pods) in [("hz", &pods[..]), ("web", &other)] {
        let labels = json!({"app": name, "example.com/tier": "cache"});
        api.add_service(name, labels.clone(), pods);
        pods.iter().for_each(|pod| api.add("pods", pod.object(labels.clone())));
    }
    api
}

#[time_limit::test]
async fn ready_members_are_found_by_service_name_service_label_and_pod_label() {
    let (api, selector) = (with_inside_members(), "app=hz,example.com/tier=cache");
    for (kubernetes, path) in [
        (Kubernetes::service("hz"), "endpointslices"),
        (Kubernetes::service_label(selector), "endpointslices"),
        (Kubernetes::pod_label(selector), "pods"),
    ] {
        let kubernetes = api.in_pod(kubernetes);
        assert_eq!(found(&kubernetes).await, sorted(INSIDE.addresses()));
        connected_to_both(discovering(kubernetes)).await;
        assert_eq!(api.take_paths(), [path, path]);
    }
}

#[time_limit::test]
async fn endpoints_serve_where_slices_are_forbidden_or_unknown() {
    let [forbidden, unknown] = [(); 2].map(|()| with_inside_members());
    forbidden.state().forbidden = vec!["endpointslices"];
    unknown.state().objects.remove("endpointslices");
    for api in [forbidden, unknown] {
        for kubernetes in [Kubernetes::service("hz"), Kubernetes::service_label("app=hz")] {
            assert_eq!(found(&api.in_pod(kubernetes)).await, sorted(INSIDE.addresses()));
        }
        assert_eq!(api.take_paths(), ["endpointslices", "hz", "endpointslices", "endpoints"]);
        assert_eq!(found(&api.in_pod(Kubernetes::service("none"))).await, [""; 0]);
    }
}

/// A service `hz` whose pods have several ports, or none.
pub(crate) fn with_odd_ports() -> ApiServer {
    let api = ApiServer::start();
    let mut pods = [1, 2, 3, 4].map(|n| Pod::new(&format!("hz-{n}"), &format!("127.3.0.{n}:1")));
    pods[1].ports = json!([{"name": "metrics", "port": 1}, {"name": "hazelcast", "port": 2}]);
    pods[2].ports = json!([{"name": "a", "port": 1}, {"name": "b", "port": 2}]);
    pods[3].ports = json!([]);
    api.add_service("hz", json!({}), &pods);
    api
}

#[time_limit::test]
async fn the_port_is_the_given_one_or_the_named_one_or_the_only_one_or_5701() {
    let api = with_odd_ports();
    let kubernetes = api.in_pod(Kubernetes::service("hz"));
    let expected = ["127.3.0.1:1", "127.3.0.2:2", "127.3.0.3:5701", "127.3.0.4:5701"];
    assert_eq!(found(&kubernetes).await, expected);
    assert_eq!(found(&kubernetes.port(9)).await, [1, 2, 3, 4].map(|n| format!("127.3.0.{n}:9")));
}

#[time_limit::test]
async fn objects_with_absent_fields_are_read_as_kubernetes_defines_them() {
    let api = ApiServer::start();
    let metadata = json!({"name": "a", "labels": {"app": "hz"}});
    api.add("endpointslices", json!({"metadata": metadata, "endpoints": null, "ports": null}));
    let endpoints = json!([{"addresses": ["::1"], "conditions": {}}, {"addresses": ["::1"]}]);
    api.add("endpointslices", json!({"metadata": metadata, "endpoints": endpoints}));
    assert_eq!(found(&api.in_pod(Kubernetes::service_label("app=hz"))).await, ["[::1]:5701"]);

    let [mut pending, mut deleted, mut named] =
        [1, 2, 3].map(|n| Pod::new("a", &format!("127.3.0.{n}:1")).object(json!({"app": "hz"})));
    pending["status"] = json!({"phase": "Pending"});
    deleted["metadata"]["deletionTimestamp"] = json!("2025-01-01T00:00:00Z");
    named["spec"]["containers"][1]["ports"][1]["name"] = json!("hazelcast");
    [pending, deleted, named].into_iter().for_each(|pod| api.add("pods", pod));
    assert_eq!(found(&api.in_pod(Kubernetes::pod_label("app=hz"))).await, ["127.3.0.3:2"]);
}

#[time_limit::test]
async fn every_page_is_read() {
    let api = ApiServer::start();
    let addresses: Vec<_> = (1..=250).map(|n| format!("127.3.0.{n}:{n}")).collect();
    let pods: Vec<_> = addresses.iter().map(|address| Pod::new("a", address)).collect();
    api.add_service("other", json!({}), &[Pod::new("b", "127.3.1.1:1")]);
    api.add_service("hz", json!({}), &pods);
    assert_eq!(found(&api.in_pod(Kubernetes::service("hz"))).await, sorted(addresses));
    assert_eq!(api.take_paths().len(), 3);
}

#[time_limit::test]
async fn a_reconnect_finds_a_moved_pod_with_the_rotated_token() {
    let api = ApiServer::start();
    let [before, after] = [(); 2].map(|()| Proxy::start(INSIDE.address()).unwrap());
    api.add_service("hz", json!({}), &[Pod::new("hz-0", &before.address())]);
    let builder = discovering(api.in_pod(Kubernetes::service("hz"))).routing(Routing::SingleMember);
    // What the members advertise must not lead back to them.
    let (gone, members) = (before.address(), INSIDE.addresses());
    let builder = builder.map_address(move |it| members.contains(&it.into()).then(|| gone.clone()));
    let _client = builder.connect().await.unwrap();

    api.rotate_token("second");
    api.state().objects.insert("endpointslices", Vec::new());
    api.add_service("hz", json!({}), &[Pod::new("hz-0", &after.address())]);
    before.refuse();
    before.cut_all();
    eventually("it is back", async || after.open_connections() == 1).await;
    let mut tokens: Vec<_> = api.http.take_requests().into_iter().flat_map(|it| it.token).collect();
    tokens.dedup();
    assert_eq!(tokens, [TOKEN, "second"]);
}

#[time_limit::test]
async fn from_outside_each_member_is_reached_through_its_own_service() {
    let api = ApiServer::exposing_outside();
    let kubernetes = api.in_pod(Kubernetes::service("hz"));
    connected_to_both(discovering(kubernetes.clone().public_addresses(true))).await;
    connected_to_both(discovering(kubernetes.clone()).public_addresses(true)).await;

    api.state().objects.remove("endpointslices");
    let expected = sorted([0, 1].map(outside).map(|(own, public)| format!("{own} {public}")));
    assert_eq!(found(&kubernetes.public_addresses(true)).await, expected);
}

#[time_limit::test]
async fn a_members_own_service_is_chosen_among_several() {
    let (api, pod) = (ApiServer::start(), Pod::new("hz-0", "127.3.0.1:1"));
    let public = api.in_pod(Kubernetes::service("hz")).public_addresses(true);
    api.add_service("hz", json!({}), std::slice::from_ref(&pod));
    let fails =
        async |words| assert_fails(public.discover().await, ErrorKind::Connection, &[words]);
    fails("127.3.0.1:1 has no public address: no LoadBalancer or NodePort service").await;
    api.add_node_port("z", &pod, 3);
    fails("service z is on the node node-hz-0, which has no ExternalIP").await;
    assert_eq!(found(&public.clone().use_node_names(true)).await, ["127.3.0.1:1 node-hz-0:3"]);

    api.add_node("node-hz-0", "127.4.0.1");
    api.add("pods", pod.object(json!({})));
    api.state().objects.get_mut("endpointslices").unwrap()[1]["endpoints"][0]["nodeName"].take();
    assert_eq!(found(&public).await, ["127.3.0.1:1 127.4.0.1:3"]);

    api.add_load_balancer("a", &pod, json!({"hostname": "localhost"}), 4);
    api.add_node_port("hz-0", &pod, 5);
    assert_eq!(found(&public).await, ["127.3.0.1:1 127.4.0.1:5"]);
    assert_eq!(found(&public.service_per_pod_label("own=yes")).await, ["127.3.0.1:1 localhost:4"]);
}

#[time_limit::test]
async fn a_member_without_a_public_address_does_not_hide_the_others() {
    let (api, log) = (ApiServer::start(), Log::capture(tracing::Level::WARN));
    let pods = [Pod::new("hz-0", "127.3.0.1:1"), Pod::new("hz-1", "127.3.0.2:2")];
    api.add_service("hz", json!({}), &pods);
    // It leads to both pods, by a slice each, so it is neither's own.
    api.state().objects.get_mut("services").unwrap()[0] = json!({
        "metadata": {"name": "hz"},
        "spec": {"type": "LoadBalancer", "ports": [{"port": 9}]},
        "status": {"loadBalancer": {"ingress": [{"ip": "127.4.0.9"}]}},
    });
    api.add_load_balancer("hz-0", &pods[0], json!({"ip": "127.4.0.1"}), 3);
    api.add_load_balancer("hz-1", &pods[1], json!({}), 4);
    let public = api.in_pod(Kubernetes::service("hz")).public_addresses(true);
    assert_eq!(found(&public).await, ["127.3.0.1:1 127.4.0.1:3"]);
    assert_eq!(log.lines_with(&["127.3.0.2:2", "service hz-1 has no load balancer yet"]), 1);
}
