//! `#[compact(transparent)]`: a newtype that is stored as its one field.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{DeriveInput, Error, Result};

use crate::model::{Format, Struct, hygienic_ident};

const FORMAT: Format = Format {
    name: "Compact",
    attribute: "compact",
    struct_options: &["transparent"],
    field_options: &["skip", "default"],
    has_field_names: false,
};

pub(crate) fn derive(input: &DeriveInput) -> Result<TokenStream> {
    let model = Struct::parse(input, &FORMAT)?;
    let [field] = model.written_fields().collect::<Vec<_>>()[..] else {
        let message = "`transparent` needs exactly one field that is not marked `skip`";
        return Err(Error::new(input.ident.span(), message));
    };
    if field.options.default.is_some() {
        let message = "`default` goes on the field that holds this newtype";
        return Err(Error::new_spanned(field.ty, message));
    }
    let (ident, ty, value, stored) =
        (&input.ident, field.ty, field.value(), hygienic_ident("stored"));
    let restore = model.read_body(|_, _| quote!(::hazelcast::Result::Ok(#stored)));
    let generics = model.generics(|_| quote!(::hazelcast::serialization::CompactField));
    let (parameters, arguments, where_clause) = generics.split_for_impl();
    let bounds = where_clause.map(|clause| &clause.predicates);
    Ok(quote! {
        #[automatically_derived]
        impl #parameters ::hazelcast::serialization::__private::Convert<#ty> for #ident #arguments
        #where_clause
        {
            #[inline]
            fn store(&self) -> ::hazelcast::Result<impl ::core::borrow::Borrow<#ty>> {
                ::core::result::Result::Ok(#value)
            }

            #[inline]
            fn restore(#stored: #ty) -> ::hazelcast::Result<Self> {
                #restore
            }
        }

        ::hazelcast::serialize_as!(@converted [#parameters] #ident #arguments => #ty, [#bounds]);
    })
}
