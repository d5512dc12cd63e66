//! Maps a map as a table, fills it with SQL, and reads rows by column and into a struct.

use futures_util::TryStreamExt;
use hazelcast::Client;
use hazelcast::sql::FromRow;
use hazelcast_testkit::{Cluster, ExampleCluster};

#[derive(FromRow)]
struct Employee {
    name: String,
    age: i32,
}

#[tokio::main]
async fn main() -> anyhow::Result<()> {
    let cluster = ExampleCluster::start_with(Cluster::builder().sql())?;
    let client = Client::connect(cluster.address()).await?;
    let sql = client.sql();

    sql.execute(
        "CREATE OR REPLACE MAPPING sql_staff (__key BIGINT, name VARCHAR, age INT, desk BIGINT)
         TYPE IMap OPTIONS ('keyFormat' = 'bigint', 'valueFormat' = 'json-flat')",
    )
    .await?;
    let staff = [(1_i64, "Ada", 36, None), (2, "Grace", 85, Some(7_i64)), (3, "Alan", 41, None)];
    for (id, name, age, desk) in staff {
        let insert = sql.execute("SINK INTO sql_staff VALUES (?, ?, ?, ?)");
        insert.bind(id).bind(name).bind(age).bind(desk).await?;
    }

    let mut rows = sql.query("SELECT * FROM sql_staff WHERE age > ? ORDER BY age").bind(40).await?;
    while let Some(row) = rows.try_next().await? {
        let Employee { name, age } = row.to()?;
        let desk: Option<i64> = row.get("desk")?;
        println!("{name} is {age}, and has desk {desk:?}");
    }
    client.shutdown().await;
    Ok(())
}
