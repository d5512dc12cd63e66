use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use futures_util::future::try_join_all;

include!(concat!(env!("OUT_DIR"), "/A cache.rs"));

/// Has one user, whose id is 1.
struct Database {
    name: Mutex<String>,
    queries: AtomicUsize,
}

impl Database {
    async fn user(&self, id: i64) -> anyhow::Result<Option<User>> {
        self.queries.fetch_add(1, Ordering::Relaxed);
        Ok((id == 1).then(|| User { name: self.name.lock().unwrap().clone() }))
    }

    async fn rename(&self, id: i64, name: &str) -> anyhow::Result<()> {
        anyhow::ensure!(id == 1, "no such user");
        name.clone_into(&mut self.name.lock().unwrap());
        Ok(())
    }
}

#[time_limit::test]
async fn many_reads_make_one_query_until_the_user_changes() -> anyhow::Result<()> {
    let users = crate::connect().await.map("users").await?;
    let db = Database { name: Mutex::default(), queries: 0.into() };
    // A member's first calls are slow, and could be taken for an outage.
    users.lock(&0).await?.set(&User { name: String::new() }).await?;
    for (name, queries) in [("Ada", 2), ("Ada L.", 3)] {
        rename(&users, &db, 1, name).await?;
        let found = try_join_all((0..20).map(|_| user(&users, &db, 1))).await?;
        assert_eq!(found, vec![Some(User { name: name.to_owned() }); 20]);
        assert_eq!(user(&users, &db, 2).await?, None);
        assert_eq!(db.queries.load(Ordering::Relaxed), queries);
    }
    Ok(())
}
