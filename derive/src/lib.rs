//! The derive macros of the `hazelcast` crate, which exports them.

mod blocking_api;
mod case;
mod compact;
mod identified;
mod model;
mod options;
mod portable;
mod row;

use proc_macro::TokenStream;
use syn::DeriveInput;

/// Derives `Compact`, `ToData` and `FromData` for a struct with named fields.
///
/// On an enum of unit variants it makes a type for Compact fields that is written as Java writes
/// an enum: as a string, the name of the variant.
///
/// | `#[compact(..)]` | On | Meaning |
/// | --- | --- | --- |
/// | `type_name = "employee"` | struct | The name that every language uses. By default the struct's |
/// | `rename_all = "camelCase"` | struct, enum | Also `PascalCase`, `snake_case`, `SCREAMING_SNAKE_CASE`, `kebab-case`, `lowercase`, `UPPERCASE` |
/// | `rename = "deskId"` | field, variant | Its name on the wire |
/// | `default`, `default = "path"` | field | Its value when the writer lacked it: `Default::default()`, or `path()` |
/// | `skip` | field | Not written, and read as its default |
/// | `partition_key` | field | As a key, the object goes to this field's partition |
#[proc_macro_derive(Compact, attributes(compact))]
pub fn compact(input: TokenStream) -> TokenStream {
    expand(input, compact::derive)
}

/// Derives `Portable`, `ToData` and `FromData` for a struct with named fields, which must be in
/// the order of Java's class definition.
///
/// | `#[portable(..)]` | On | Meaning |
/// | --- | --- | --- |
/// | `factory_id = 1, class_id = 2` | struct | Required; any constant expressions |
/// | `version = 3` | struct | The class's version. By default the client's Portable version |
/// | `rename_all` | struct | As for `Compact` |
/// | `rename`, `default`, `skip`, `partition_key` | field | As for `Compact` |
#[proc_macro_derive(Portable, attributes(portable))]
pub fn portable(input: TokenStream) -> TokenStream {
    expand(input, portable::derive)
}

/// Derives `Identified`, `ToData` and `FromData` for a struct, whose fields must be in the order
/// of Java's `writeData`.
///
/// | `#[identified(..)]` | On | Meaning |
/// | --- | --- | --- |
/// | `factory_id = 1, class_id = 2` | struct | Required; any constant expressions |
/// | `object` | field | Written with `writeObject`, as all but primitives, strings and arrays must be |
/// | `skip`, `partition_key` | field | As for `Compact`; `default = "path"` goes with `skip` |
#[proc_macro_derive(Identified, attributes(identified))]
pub fn identified(input: TokenStream) -> TokenStream {
    expand(input, identified::derive)
}

/// Derives `FromRow` for a struct with named fields, each read from the column of its name.
///
/// | `#[row(..)]` | On | Meaning |
/// | --- | --- | --- |
/// | `rename_all` | struct | As for `Compact` |
/// | `rename`, `skip` | field | As for `Compact` |
#[proc_macro_derive(FromRow, attributes(row))]
pub fn from_row(input: TokenStream) -> TokenStream {
    expand(input, row::derive)
}

/// Gives each `pub fn` of an `impl` block a blocking form, on the type of the same name in
/// `hazelcast::blocking`. Only for the `hazelcast` crate itself.
///
/// A method that returns `Call<T>`, or another `..Call<T>`, becomes one that returns `Result<T>`;
/// the other kinds also get a `_with` form that sets the call's options. `Self`, numbers, `bool`,
/// strings, `Duration` and `Uuid` need no option, nor do references, slices, tuples, `Option`s,
/// `Result`s and `Vec`s of them. Any other return type is a compile error without `wrap` or `plain`.
///
/// | `#[blocking_api(..)]` on a method | Meaning |
/// | --- | --- |
/// | `wrap` | The result, maybe in an `Option` or a `Result`, has a blocking form too |
/// | `plain` | The result is plain data, the same in both APIs |
/// | `waits` | A `Call` that may wait without a limit gets a `_with` form too |
/// | `output = T` | The call's result, if that is not its one type argument |
/// | `skip` | No blocking form |
#[doc(hidden)]
#[proc_macro_attribute]
pub fn blocking_api(_: TokenStream, block: TokenStream) -> TokenStream {
    syn::parse(block)
        .and_then(blocking_api::expand)
        .unwrap_or_else(syn::Error::into_compile_error)
        .into()
}

fn expand(
    input: TokenStream,
    derive: fn(&DeriveInput) -> syn::Result<proc_macro2::TokenStream>,
) -> TokenStream {
    syn::parse(input)
        .and_then(|input| derive(&input))
        .unwrap_or_else(syn::Error::into_compile_error)
        .into()
}
