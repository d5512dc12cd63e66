//! SQL pages of every column type, and an exception, as Java encodes them.

use std::process::Command;
use std::sync::LazyLock;

use bytes::Bytes;

use crate::protocol::codec::errors::ErrorResponse;
use crate::protocol::codec::sql::FetchResponse;
use crate::protocol::codec::sql_page::{Cells, Column, Date, Decimal, Json, SqlPage, Time};
use crate::protocol::codec::types::{ErrorHolder, StackTraceElement};
use crate::protocol::{Data, Message, Response};
use crate::wire;

const ROWS: i8 = 19;

/// Pages with no, some and only nulls, then an exception.
pub(crate) static MESSAGES: LazyLock<[Message; 4]> = LazyLock::new(|| {
    let jar = hazelcast_testkit::artifact("com.hazelcast:hazelcast:5.7.0").unwrap();
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/java/EncodeMessages.java");
    let output = Command::new("java").arg("-cp").arg(jar).arg(source).output();
    let output = output.expect("these tests need `java` from a JDK 17");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    wire::messages(&output.stdout).try_into().unwrap()
});

fn page(message: &Message) -> SqlPage {
    FetchResponse::decode(message).unwrap().row_page.unwrap()
}

/// A predicate that selects the rows that are not null.
struct NonNullRows(fn(i8) -> bool);

impl NonNullRows {
    fn cells<T>(&self, value: impl Fn(i8) -> T) -> Cells<T> {
        (0..ROWS).map(|row| self.0(row).then(|| value(row))).collect()
    }

    fn page(&self) -> SqlPage {
        let date = Date { year: 123_456, month: 2, day: 29 };
        let time = Time { hour: 23, minute: 58, second: 57, nanosecond: 1 };
        let unscaled = Bytes::from((-300_i16).to_be_bytes().to_vec());
        let byte = |row: i8| vec![0, 0, 0, 0, 0xff, 0xff, 0xff, 0xfd, row.cast_unsigned()];
        let columns = vec![
            Column::Varchar(self.cells(|row| format!("é{row}"))),
            Column::Boolean(self.cells(|row| row % 2 == 0)),
            Column::TinyInt(self.cells(|row| -row)),
            Column::SmallInt(self.cells(|row| -300 * i16::from(row))),
            Column::Integer(self.cells(|row| -70_000 * i32::from(row))),
            Column::BigInt(self.cells(|row| -5_000_000_000 * i64::from(row))),
            Column::Decimal(
                self.cells(|row| Decimal { unscaled: unscaled.clone(), scale: row.into() }),
            ),
            Column::Real(self.cells(|row| f32::from(row) / 2.0)),
            Column::Double(self.cells(|row| f64::from(row) / 4.0)),
            Column::Date(self.cells(|_| date)),
            Column::Time(self.cells(|_| time)),
            Column::Timestamp(self.cells(|_| (date, time))),
            Column::TimestampWithTimeZone(self.cells(|_| ((date, time), -12_600))),
            Column::Object(self.cells(|row| Data::from_bytes(byte(row)).unwrap())),
            Column::Null,
            Column::Json(self.cells(|row| Json(format!("[{row}]")))),
            Column::Row(self.cells(|row| format!("[{row}, a]"))),
        ];
        SqlPage { is_last: false, row_count: ROWS as usize, columns }
    }
}

#[time_limit::test]
fn every_column_type_decodes_with_no_some_and_only_nulls() {
    assert_eq!(page(&MESSAGES[0]), NonNullRows(|_| true).page());
    assert_eq!(page(&MESSAGES[1]), NonNullRows(|row| row % 3 != 0).page());
    assert_eq!(page(&MESSAGES[2]), NonNullRows(|_| false).page());
}

#[time_limit::test]
fn a_cell_is_found_by_its_row() {
    let Column::Integer(cells) = &page(&MESSAGES[1]).columns[4] else { panic!("another type") };
    assert_eq!(
        [0, 1, 17, 18].map(|row| cells.get(row)),
        [None, Some(&-70_000), Some(&-1_190_000), None]
    );
}

#[time_limit::test]
fn an_exception_decodes_with_its_cause() {
    let frame = StackTraceElement {
        class_name: "Store".into(),
        method_name: "load".into(),
        file_name: None,
        line_number: 7,
    };
    let holder = |error_code, class_name: &str, message, stack_trace_elements| ErrorHolder {
        error_code,
        class_name: class_name.into(),
        message,
        stack_trace_elements,
    };
    assert!(MESSAGES[3].is_error());
    assert_eq!(
        ErrorResponse::decode(&MESSAGES[3]).unwrap().errors,
        [
            holder(61, "Outer", Some("refused".into()), vec![frame]),
            holder(4242, "Inner", None, vec![])
        ]
    );
}
