//! The `kubernetes` and `hazelcast-cloud` sections of a config file.

use hazelcast::discovery::HazelcastCloud;

use crate::api_server::{ApiServer, NAMESPACE, Pod};
use crate::cloud::cloud_server;
use crate::kubernetes::with_inside_members;
use crate::*;

fn read(builder: ClientBuilder, text: &str) -> Result<ClientBuilder> {
    builder.config_file(config(&text_file(text)))
}

#[time_limit::test]
async fn xml_and_variables_give_the_settings() {
    let api = with_inside_members();
    let (url, ca) = (&api.http.url, api.ca.replace('\n', "\n      "));
    let file = text_file(&format!(
        "<hazelcast-client><network><kubernetes enabled='true'>
           <kubernetes-master>{url}</kubernetes-master><ca-certificate>{ca}</ca-certificate>
           <namespace>other</namespace><service-name>other</service-name>
           <api-token>${{api.token}}</api-token><pod-label-name/>
           <kubernetes-api-retries>9</kubernetes-api-retries>
         </kubernetes><auto-detection enabled='true'/></network></hazelcast-client>"
    ));
    let file = config(&file)
        .variable("api.token", TOKEN)
        .variable("HZCLIENT_NETWORK_KUBERNETES_SERVICENAME", "hz")
        .variable("HAZELCAST_KUBERNETES_NAMESPACE", NAMESPACE);
    let log = Log::capture(tracing::Level::WARN);
    let builder = patient().config_file(file).unwrap();
    assert_eq!(log.lines_with(&["\"network.kubernetes.kubernetes-api-retries\""]), 1);
    assert!(!format!("{builder:?}").contains(TOKEN));
    connected_to_both(builder).await;
}

#[time_limit::test]
async fn a_section_without_a_service_or_label_takes_every_pod() {
    let api = ApiServer::start();
    api.add("pods", Pod::new("hz-0", INSIDE.address()).object(json!({})));
    connected_to_both(patient().config_file(config(&file(&api.settings(json!({}))))).unwrap())
        .await;
}

#[time_limit::test]
async fn the_keys_for_public_addresses_take_effect() {
    let (api, (own, public)) = (ApiServer::start(), outside(0));
    let pod = Pod::new("hz-0", &own);
    api.add_service("hz", json!({"cache": "true"}), std::slice::from_ref(&pod));
    api.add_load_balancer("hz-0", &pod, json!({"ip": split(&own).0}), split(&own).1);
    api.add_node_port("right", &pod, split(&public).1);
    {
        let mut state = api.state();
        let slice = &mut state.objects.get_mut("endpointslices").unwrap()[2];
        slice["endpoints"][0]["nodeName"] = json!("127.0.0.1");
        slice["metadata"]["labels"]["own"] = json!("really");
    }
    let mut settings = api.settings(json!({
        "service-label-name": "cache",
        "service-per-pod-label-name": "own",
        "service-per-pod-label-value": "really",
        "use-node-name-as-external-address": true,
    }));
    settings["properties"] = json!({"hazelcast.discovery.public.ip.enabled": true});
    let builder = patient().config_file(config(&file(&settings))).unwrap();
    assert_eq!(builder.connect().await.unwrap().members().len(), 2);
}

#[time_limit::test]
async fn variables_alone_can_ask_for_the_cloud() {
    let (server, file) = (cloud_server(None, TOKEN), file(&json!({})));
    let file = config(&file)
        .variable("HAZELCAST_CLIENT_CLOUD_URL", &server.url)
        .variable("HAZELCAST_CLIENT_CLOUD_DISCOVERY_TOKEN", TOKEN);
    connected_to_both(patient().config_file(file).unwrap()).await;
}

#[time_limit::test]
async fn nothing_is_asked_if_the_section_is_off_or_code_replaces_it() {
    let (api, cloud) = (with_inside_members(), cloud_server(None, TOKEN));
    let on = file(&api.settings(json!({"service-name": "hz"})));
    let mut off = api.settings(json!({"service-name": "hz", "enabled": false}));
    off["network"]["cluster-members"] = json!([INSIDE.address()]);
    let (on, off) = (config(&on), file(&off));
    let in_code = HazelcastCloud::new(TOKEN).api_server(&cloud.url);
    for builder in [
        patient().config_file(config(&off).variable("HAZELCAST_KUBERNETES_ENABLED", "true")),
        patient().address(INSIDE.address()).config_file(on.clone()),
        patient().config_file(on.clone()).map(|builder| builder.address(INSIDE.address())),
        patient().config_file(on.clone()).and_then(|builder| builder.config_file(config(&off))),
        patient().discovery(in_code.clone()).config_file(on.clone()),
        patient().config_file(on).map(|builder| builder.discovery(in_code.clone())),
        patient().config_file(config(&off)).map(|builder| builder.discovery(in_code.clone())),
    ] {
        connected_to_both(builder.unwrap()).await;
    }
    assert_eq!((api.take_paths().len(), cloud.take_requests().len()), (0, 3));
}

/// Neither builder connects.
#[time_limit::test]
fn a_variable_gives_the_dns_name_unless_an_earlier_address_replaces_it() {
    let file = text_file("network: {kubernetes: {enabled: true}}");
    let file = config(&file).variable("HAZELCAST_KUBERNETES_SERVICE_DNS", "hz.test");
    for (builder, is_used) in [(Client::builder(), true), (Client::builder().address("a"), false)] {
        let settings = format!("{:?}", builder.config_file(file.clone()).unwrap());
        assert!(settings.contains("discovery: None"), "{settings}");
        assert_eq!(settings.contains("hz.test"), is_used);
    }
}

#[time_limit::test]
fn a_section_without_enabled_beside_listed_members_is_named_in_the_warning() {
    let log = Log::capture(tracing::Level::WARN);
    let builder = read(Client::builder(), "network: {cluster-members: [a], kubernetes: {a: b}}");
    assert!(format!("{:?}", builder.unwrap()).contains("discovery: None"));
    assert_eq!(log.lines_with(&["network.kubernetes.a"]), 1);
}

/// None of these builders connects.
#[time_limit::test]
fn a_bad_section_is_refused_unless_an_earlier_address_replaces_it() {
    let kubernetes = |keys| format!("network: {{kubernetes: {{enabled: true, {keys}}}}}");
    let cloud = "hazelcast-cloud: {enabled: true, discovery-token: hunter2}";
    for (text, words) in [
        (kubernetes("service-nam: a"), "did you mean service-name?"),
        (kubernetes("api-token: a,hunter2"), "network.kubernetes has an unknown key"),
        (kubernetes("api-token: '${NONE}'"), "needs the variable NONE"),
        (kubernetes("service-name: A"), "service-name is not valid for Kubernetes: the service"),
        (kubernetes("kubernetes-master: 'a:hunter2@b'"), "kubernetes-master is not valid"),
        (kubernetes("service-port: 65536"), "service-port must be a number"),
        (kubernetes("service-name: a, service-label-name: b"), "cannot go with"),
        (kubernetes("pod-label-name: a"), "as many values in pod-label-value"),
        (kubernetes("service-label-name: 'a,b'"), "as many values in service-label-value"),
        (kubernetes("pod-label-value: a"), "needs pod-label-name"),
        ("network: {kubernetes: {namespace: a}}".into(), "kubernetes.enabled must be given"),
        ("network: {hazelcast-cloud: {enabled: true}}".into(), "needs a discovery-token"),
        (format!("network: {{{cloud}, cluster-members: [a]}}"), "with network.cluster-members"),
        (format!("network: {{{cloud}, kubernetes: {{enabled: true}}}}"), "with network.kubernetes"),
        (format!("network: {{{cloud}, aws: {{enabled: true}}}}"), "this client lacks"),
        (
            format!("network: {{{cloud}}}\nproperties: {{hazelcast.client.cloud.url: hunter2}}"),
            "cloud.url is not valid",
        ),
    ] {
        assert_fails(read(Client::builder(), &text), ErrorKind::Config, &[words]);
        let builder = Client::builder().address("a");
        let opened = read(builder.clone(), &text).unwrap();
        assert_eq!(format!("{opened:?}"), format!("{builder:?}"));
    }
}
