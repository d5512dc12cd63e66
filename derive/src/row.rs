//! `#[derive(FromRow)]`.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{DeriveInput, Result, parse_quote};

use crate::model::{Format, Struct};

const FORMAT: Format = Format {
    name: "FromRow",
    attribute: "row",
    struct_options: &["rename_all"],
    field_options: &["rename", "skip"],
    has_field_names: true,
};

pub(crate) fn derive(input: &DeriveInput) -> Result<TokenStream> {
    let model = Struct::parse(input, &FORMAT)?;
    let row = quote!(row);
    let body = model.read_body(|_, field| {
        let (name, ty) = (&field.name, field.ty);
        quote_spanned!(ty.span()=> #row.get::<#ty>(#name))
    });
    let mut generics = input.generics.clone();
    for parameter in generics.type_params_mut() {
        parameter.bounds.push(parse_quote!(::hazelcast::FromData));
        parameter.bounds.push(parse_quote!('static));
    }
    let (ident, (parameters, arguments, bounds)) = (&input.ident, generics.split_for_impl());
    Ok(quote! {
        #[automatically_derived]
        impl #parameters ::hazelcast::sql::FromRow for #ident #arguments #bounds {
            fn from_row(#row: &::hazelcast::sql::Row) -> ::hazelcast::Result<Self> { #body }
        }
    })
}
