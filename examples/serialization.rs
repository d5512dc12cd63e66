//! Stores a struct as Compact, and reads it as a later version of itself and without any type.

use hazelcast::serialization::GenericRecord;
use hazelcast::{Client, Compact, Json, Value};
use hazelcast_testkit::ExampleCluster;

#[derive(Compact, Debug)]
#[compact(rename_all = "SCREAMING_SNAKE_CASE")]
enum Role {
    Engineer,
    TeamLead,
}

#[derive(Compact, Debug)]
#[compact(type_name = "employee")]
struct Employee {
    name: String,
    role: Role,
}

/// The next release has dropped a field and added two.
#[derive(Compact, Debug)]
#[compact(type_name = "employee", rename_all = "camelCase")]
struct NextEmployee {
    name: String,
    desk_id: Option<i64>,
    #[compact(default)]
    skills: Vec<String>,
}

#[tokio::main]
async fn main() -> anyhow::Result<()> {
    const MAP: &str = "serialization-staff";
    let cluster = ExampleCluster::start()?;
    let client = Client::connect(cluster.address()).await?;

    let staff = client.map::<i32, Employee>(MAP).await?;
    staff.set(&1, &Employee { name: "Ada".into(), role: Role::TeamLead }).await?;
    println!("as written: {:?}", staff.get(&1).await?);
    let next = client.map::<i32, NextEmployee>(MAP).await?;
    println!("as the next version: {:?}", next.get(&1).await?);

    let anything = client.map::<i32, Value>(MAP).await?;
    let alan = GenericRecord::builder("employee")
        .set("name", &"Alan".to_owned())
        .set("role", &Role::Engineer)
        .build()?;
    anything.set(&2, &alan.into()).await?;
    anything.set(&3, &Value::of(&Json(["not", "an", "employee"]))?).await?;
    for key in 1..=3 {
        println!("{key} as a Value: {}", anything.get(&key).await?.unwrap_or_default());
    }
    if let Err(error) = staff.get(&3).await {
        println!("3 as an Employee: {error}");
    }

    staff.clear().await?;
    client.shutdown().await;
    Ok(())
}
