//! Uses a map on the member whose address is the first argument.

use hazelcast::{Client, Compact};

#[derive(Compact, Debug)]
#[compact(type_name = "employee")]
struct Employee {
    name: String,
    age: i32,
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let address = std::env::args().nth(1).ok_or("give the address of a member")?;
    let client = Client::connect(address).await?;
    let staff = client.map::<i64, Employee>("staff").await?;
    staff.set(&1, &Employee { name: "Ada".into(), age: 36 }).await?;
    println!("{:?}", staff.get(&1).await?);
    client.shutdown().await;
    Ok(())
}
