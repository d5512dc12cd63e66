//! Starts a member, or uses the one at `HAZELCAST_ADDRESS`, and queries and streams a map on it.

use futures_util::{StreamExt, TryStreamExt};
use hazelcast::map::{Index, ScanCursor};
use hazelcast::predicate::{PagingPredicate, attr};
use hazelcast::{Client, Compact, aggregator, projection};
use hazelcast_testkit::ExampleCluster;

#[derive(Compact, Debug)]
#[compact(type_name = "queries-employee")]
struct Employee {
    name: String,
    age: i32,
    salary: f64,
}

#[tokio::main]
async fn main() -> anyhow::Result<()> {
    let cluster = ExampleCluster::start()?;
    let client = Client::connect(cluster.address()).await?;
    let staff = client.map::<i64, Employee>("queries-staff").await?;
    staff.add_index(Index::sorted(["age"])).await?;

    let people = [("Ada", 36), ("Alan", 41), ("Edsger", 72), ("Grace", 85), ("Radia", 29)];
    for (id, (name, age)) in (1..).zip(people) {
        let salary = 1000.0 * f64::from(age);
        staff.set(&id, &Employee { name: name.into(), age, salary }).await?;
    }

    let senior = attr("age").ge(40);
    let found = staff.values_where(senior.clone() & attr("name").like("A%")).await?;
    println!("seniors with an A: {found:?}");

    let mean = staff.aggregate_where(&senior, aggregator::double_avg("salary")).await?;
    println!("their mean salary: {mean:?}");

    let mut ages: Vec<(String, i32)> =
        staff.project(projection::attributes(["name", "age"])).await?;
    ages.sort();
    println!("names and ages: {ages:?}");

    let mut paging = PagingPredicate::new(2);
    while let page @ [_, ..] = staff.keys_page(&paging).await?.as_slice() {
        println!("page {} has the ids {page:?}", paging.page());
        paging.next_page();
    }

    let mut stream = staff.stream_keys();
    let first: Vec<i64> = stream.by_ref().take(2).try_collect().await?;
    let saved = stream.cursor().to_string();
    println!("streamed {first:?}, and stopped at {saved}");
    let cursor: ScanCursor = saved.parse()?;
    let rest: Vec<i64> = staff.stream_keys().resume(&cursor).try_collect().await?;
    println!("went on with {rest:?}");

    staff.remove_where(senior).await?;
    println!("without the seniors, {} are left", staff.size().await?);
    staff.destroy().await?;
    client.shutdown().await;
    Ok(())
}
