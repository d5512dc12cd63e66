//! The Java client finds the same members, through the same server and by the same file.

use hazelcast::discovery::Kubernetes;

use crate::api_server::ApiServer;
use crate::cloud::cloud_server;
use crate::kubernetes::{with_inside_members, with_odd_ports};
use crate::release::older_than;
use crate::*;

fn java(method: &str, file: &NamedTempFile) -> Vec<Value> {
    let answer =
        INSIDE.peer().unwrap().call(&format!("Discoveries.{method}"), json!([file.path()]));
    serde_json::from_value(answer.unwrap()).unwrap()
}

async fn assert_same_cluster(file: &NamedTempFile) {
    let client = connected_to_both(patient().config_file(config(file)).unwrap()).await;
    let ids: Vec<_> = client.members().iter().map(|it| json!(it.id().to_string())).collect();
    assert_eq!(ids, java("members", file));
}

async fn assert_same_addresses(file: &NamedTempFile, kubernetes: &Kubernetes) {
    let addresses = java("kubernetes", file).into_iter().map(|pair| {
        let pair: [Option<String>; 2] = serde_json::from_value(pair).unwrap();
        pair.into_iter().flatten().collect::<Vec<_>>().join(" ")
    });
    assert_eq!(found(kubernetes).await, sorted(addresses));
}

#[time_limit::test]
async fn inside_kubernetes() {
    let (api, selector) = (with_inside_members(), "app=hz,example.com/tier=cache");
    let (names, values) = ("app,example.com/tier", "hz,cache");
    for forbidden in [vec![], vec!["endpointslices"]] {
        api.state().forbidden = forbidden;
        for (mut keys, kubernetes) in [
            (json!({"service-name": "hz"}), Kubernetes::service("hz")),
            (
                json!({"service-label-name": names, "service-label-value": values}),
                Kubernetes::service_label(selector),
            ),
            (
                json!({"pod-label-name": names, "pod-label-value": values}),
                Kubernetes::pod_label(selector),
            ),
        ] {
            keys["resolve-not-ready-addresses"] = json!(false);
            keys["expose-externally"] = json!(false);
            let file = file(&api.settings(keys));
            assert_same_addresses(&file, &api.in_pod(kubernetes)).await;
            assert_same_cluster(&file).await;
        }
    }
}

#[time_limit::test]
async fn the_choice_of_port() {
    let api = with_odd_ports();
    let kubernetes = api.in_pod(Kubernetes::service("hz"));
    for (port, kubernetes) in [(0, kubernetes.clone()), (9, kubernetes.port(9))] {
        let keys = json!({"service-name": "hz", "service-port": port, "expose-externally": false});
        assert_same_addresses(&file(&api.settings(keys)), &kubernetes).await;
    }
}

#[time_limit::test]
async fn outside_kubernetes() {
    if older_than("5.5", "Java refuses a public service with several ports") {
        return;
    }
    let api = ApiServer::exposing_outside();
    let file = file(&api.settings(json!({"service-name": "hz", "use-public-ip": true})));
    let kubernetes = api.in_pod(Kubernetes::service("hz")).public_addresses(true);
    assert_same_addresses(&file, &kubernetes).await;
    assert_same_cluster(&file).await;
}

#[time_limit::test]
async fn in_hazelcast_cloud() {
    let server = cloud_server(None, TOKEN);
    let mut by_property = json!({"properties": {"hazelcast.client.cloud.url": server.url}});
    let mut by_section = by_property.clone();
    by_property["properties"]["hazelcast.client.cloud.discovery.token"] = json!(TOKEN);
    by_section["network"] = json!({"hazelcast-cloud": {"enabled": true, "discovery-token": TOKEN}});
    for settings in [by_section, by_property] {
        assert_same_cluster(&file(&settings)).await;
    }
}
