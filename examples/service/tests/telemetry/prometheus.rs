//! A real Prometheus scrapes the service, and answers the dashboard's queries and the alert rules.

use std::fs::{self, File};
use std::net::TcpListener;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use hazelcast_testkit::Cluster;
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::shop::{Process, Shop, response, send};
use crate::{MAP_ENTRY_VIEW, eventually};

const MONITORING: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../monitoring");
const MISSING: &str = "this test needs `prometheus` and `promtool` on the PATH";
const MAP_PUT_IF_ABSENT_WITH_MAX_IDLE: i32 = 0x01_46_00;

struct Prometheus {
    address: String,
    _process: Process,
    _folder: TempDir,
}

impl Prometheus {
    async fn scraping(target: &str) -> Result<Self> {
        let folder = tempfile::tempdir()?;
        let config = json!({
            "global": {"scrape_interval": "1s", "evaluation_interval": "1s"},
            "rule_files": [format!("{MONITORING}/alerts.yml")],
            "scrape_configs": [{"job_name": "shop", "static_configs": [{"targets": [target]}]}],
        });
        fs::write(folder.path().join("prometheus.yml"), config.to_string())?;
        let log = folder.path().join("log");
        let address = TcpListener::bind("127.0.0.1:0")?.local_addr()?.to_string();
        let mut command = Command::new("prometheus");
        command.args(["--config.file=prometheus.yml", "--storage.tsdb.path=data"]);
        command.arg(format!("--web.listen-address={address}")).stderr(File::create(&log)?);
        let mut process = Process(command.current_dir(&folder).spawn().context(MISSING)?);
        eventually("Prometheus is ready", async || {
            let has_ended = process.0.try_wait().unwrap().is_some();
            assert!(!has_ended, "{}", fs::read_to_string(&log).unwrap());
            let Ok(socket) = send(&address, "GET /-/ready").await else { return false };
            response(socket).await.is_ok_and(|(status, _)| status == 200)
        })
        .await;
        Ok(Self { address, _process: process, _folder: folder })
    }

    /// Fails the test if the query is wrong.
    async fn ask(&self, path: &str, query: &str) -> Value {
        let query = query.replace("$job", "shop").replace("$instance", ".+");
        let query = query.replace("$__rate_interval", "5m");
        let request =
            format!("GET /api/v1/{path}{}", utf8_percent_encode(&query, NON_ALPHANUMERIC));
        let (status, body) = response(send(&self.address, &request).await.unwrap()).await.unwrap();
        assert_eq!(status, 200, "{query}: {body}");
        serde_json::from_str::<Value>(&body).unwrap()["data"].take()
    }

    /// Waits until `query` gives a number. `NaN` is none.
    async fn answers(&self, query: &str) {
        eventually(&format!("{query} has data"), async || {
            let answer = self.ask("query?query=", query).await;
            let number = |series: &Value| series["value"][1].as_str()?.parse::<f64>().ok();
            items(&answer["result"]).filter_map(number).any(f64::is_finite)
        })
        .await;
    }
}

fn items(array: &Value) -> impl Iterator<Item = &Value> {
    array.as_array().expect("an array").iter()
}

#[time_limit::test]
#[ignore = "needs promtool"]
fn prometheus_rules_pass_their_check_and_their_tests() -> Result<()> {
    for arguments in [["check", "rules", "alerts.yml"], ["test", "rules", "alerts.test.yml"]] {
        let mut promtool = Command::new("promtool");
        let output = promtool.args(arguments).current_dir(MONITORING).output().context(MISSING)?;
        ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    }
    let tests = fs::read_to_string(format!("{MONITORING}/alerts.test.yml"))?;
    for rule in fs::read_to_string(format!("{MONITORING}/alerts.yml"))?.split("- alert: ").skip(1) {
        let name = rule.lines().next().unwrap();
        ensure!(tests.contains(&format!("- alertname: {name}\n")), "{name} has no test");
    }
    Ok(())
}

#[time_limit::test]
#[ignore = "needs Prometheus"]
async fn prometheus_answers_every_query_of_the_dashboard_and_alerts() -> Result<()> {
    // A member that advertises its proxy, so that the service finds no way around it.
    let cluster = Cluster::builder().proxied().start()?;
    let proxy = cluster.proxy().member(0);
    let shop = Shop::start(&proxy, 0)?;
    let prometheus = Prometheus::scraping(&shop.address).await?;
    shop.until_ready_gives(200).await;

    // Twice, with a scrape between, so that every counter is seen to rise.
    for round in 1..=2 {
        let add = |user| format!("POST /carts/{user}-{round}/tea");
        for _ in 0..3 {
            assert_eq!(shop.status(&add("served")).await?, 200);
        }
        let held = proxy.replies().of_type(MAP_ENTRY_VIEW).first(1).hold();
        let impatient = send(&shop.address, &add("impatient")).await?;
        held.fired(1).await;
        drop(impatient);
        prometheus.answers(&format!("sum(hazelcast_operation_cancellations) == {round}")).await;
        drop(held);
        let _cut = proxy.replies().of_type(MAP_PUT_IF_ABSENT_WITH_MAX_IDLE).first(1).cut();
        assert_eq!(shop.status(&add("unlucky")).await?, 500);
        let errors =
            r#"hazelcast_operation_errors{operation="Map.increment", kind="OutcomeUnknown"}"#;
        prometheus.answers(&format!("{errors} == {round}")).await;
    }

    let dashboard: Value =
        serde_json::from_slice(&fs::read(format!("{MONITORING}/dashboard.json"))?)?;
    let targets = items(&dashboard["panels"]).flat_map(|panel| items(&panel["targets"]));
    let queries = Vec::from_iter(targets.map(|target| target["expr"].as_str().unwrap()));
    assert!(queries.len() >= 18);
    for query in queries {
        prometheus.answers(query).await;
    }
    for variable in items(&dashboard["templating"]["list"]).skip(1) {
        let arguments = variable["query"].as_str().unwrap().trim_start_matches("label_values(");
        let (series, label) = arguments.trim_end_matches(')').rsplit_once(", ").unwrap();
        let values = prometheus.ask(&format!("label/{label}/values?match[]="), series).await;
        assert_eq!(items(&values).count(), 1, "{variable}");
    }

    // The rules' own tests make their series up, so check that the service has them.
    for rule in items(&prometheus.ask("rules", "").await["groups"][0]["rules"]) {
        assert_eq!(rule["health"], "ok", "{rule}");
        let words =
            rule["query"].as_str().unwrap().split(|c: char| !c.is_alphanumeric() && c != '_');
        for metric in words.filter(|word| word.starts_with("hazelcast_")) {
            prometheus.answers(metric).await;
        }
    }
    prometheus.answers(r#"ALERTS{kind="OutcomeUnknown", alertstate="firing"}"#).await;
    let _down = proxy.requests().stall();
    proxy.cut_all();
    prometheus.answers(r#"ALERTS{alertname="HazelcastDisconnected"}"#).await;
    Ok(())
}
