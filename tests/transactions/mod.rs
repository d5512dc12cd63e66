//! Transactions on two real members.

mod endings;
mod structures;

use hazelcast::Transaction;
use hazelcast_testkit::json;

use crate::support::COMPUTE_PEER;

const QUEUE_POLL: i32 = 0x12_03_00;

/// As Java's `Transactions.addToAll`, less the commit.
async fn add_to_all(transaction: &Transaction, name: &str, item: &str) {
    transaction.map::<String, String>(name).set("key", item).await.unwrap();
    assert!(transaction.multi_map::<String, String>(name).put("key", item).await.unwrap());
    assert!(transaction.queue::<String>(name).offer(item).await.unwrap());
    assert!(transaction.list::<String>(&format!("{name}-list")).add(item).await.unwrap());
    assert!(transaction.set::<String>(&format!("{name}-set")).add(item).await.unwrap());
}

fn java_adds(name: &str, item: &str) {
    COMPUTE_PEER.call("Transactions.addToAll", json!([name, item])).unwrap();
}

#[track_caller]
fn assert_java_sees(name: &str, items: &[&str]) {
    let contents = COMPUTE_PEER.call("Transactions.contents", json!([name])).unwrap();
    assert_eq!(contents, json!(vec![items; 5]));
}
