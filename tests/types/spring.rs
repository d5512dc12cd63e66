//! What docs/sharing.md says of Spring's caches, against Spring itself.

use std::env::{join_paths, split_paths};
use std::process::Command;

use hazelcast::{Compact, Java, Value};
use hazelcast_testkit::artifact;

use crate::{CLUSTER, assert_refused, connect};

const SPRING: &str = "6.2.18";

#[derive(Compact, Debug, PartialEq)]
#[compact(type_name = "SpringService$Product")]
struct Product {
    id: u64,
    name: String,
}

#[derive(serde::Deserialize)]
struct Supplier {
    name: String,
    rating: u8,
}

/// Runs SpringService.java, and gives the lines that it printed.
fn run_service() -> Vec<String> {
    let modules = ["aop", "beans", "context", "core", "expression", "jcl"];
    let jars = modules.map(|module| format!("org.springframework:spring-{module}:{SPRING}"));
    let jars = jars.iter().map(String::as_str).chain(["com.hazelcast:hazelcast-spring:5.7.0"]);
    // Spring stays off the member's class path, as it would in production.
    let plain = CLUSTER.java_main("", &[]);
    let own = plain.get_args().skip_while(|&argument| argument != "-cp").nth(1).unwrap();
    let class_path = split_paths(own).chain(jars.map(|jar| artifact(jar).unwrap()));
    let output = Command::new("java")
        .args(["-XX:TieredStopAtLevel=1", "-cp"])
        .arg(join_paths(class_path).unwrap())
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/types/SpringService.java"))
        .arg(CLUSTER.address())
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap().lines().map(Into::into).collect()
}

#[time_limit::test]
async fn a_spring_cache_is_a_map_that_both_sides_fill() {
    let client = connect().await;
    let products = client.map::<u64, Product>("products").await.unwrap();
    products.set(&2, &Product { id: 2, name: "from Rust".into() }).await.unwrap();

    let printed = tokio::task::spawn_blocking(run_service).await.unwrap();
    assert_eq!(printed[1], "Product[id=2, name=from Rust]");
    assert_eq!(products.get(&1).await.unwrap(), Some(Product { id: 1, name: "from Java".into() }));

    assert_eq!(printed[2], "null");
    assert_refused(products.get(&0).await, &["NullDataSerializable"]);

    let suppliers = client.map::<String, Java<Supplier>>("suppliers").await.unwrap();
    let Java(supplier) = suppliers.get("acme").await.unwrap().unwrap();
    assert_eq!((supplier.name.as_str(), supplier.rating), ("acme", 5));

    let prices = client.map::<Value, i32>("prices").await.unwrap();
    let [key @ Value::Opaque(_)] = &prices.keys().await.unwrap()[..] else { panic!("no such key") };
    assert_eq!(prices.get(key).await.unwrap(), Some(4));
    assert_eq!(prices.get(&Value::of(&("tea", 3)).unwrap()).await.unwrap(), None);

    let stock = client.map::<String, i32>("stock").await.unwrap();
    assert_eq!(stock.get("tea:3").await.unwrap(), Some(12));
}
