//! Each case with its mistake corrected, in the order and under the headings of docs/diagnostics.md.

#![deny(warnings)]

macro_rules! twins {
    ($($heading:literal { $($name:ident,)* })*) => {
        $($(
            mod $name;

            #[test]
            fn $name() {
                $name::main();
            }
        )*)*

        pub const SECTIONS: &[(&str, &[&str])] = &[$(($heading, &[$(stringify!($name)),*])),*];
    };
}

twins! {
    "Parsers that would never finish" {
        left_recursion_direct,
        left_recursion_without_actions,
        left_recursion_with_lifetime,
        left_recursion_dynamic,
        left_recursion_postfix,
        left_recursion_on_both_sides,
        left_recursion_indirect,
        left_recursion_hidden,
        left_recursion_in_argument,
        left_recursion_behind_import,
        empty_loop,
        empty_loop_missing_dot,
        empty_loop_in_argument,
        empty_loop_false_alarm,
        empty_loop_of_import,
        empty_operator,
        growing_argument,
    }
    "Parsers that would give a wrong value" {
        number_without_sign,
        number_without_start,
        fold_without_binding,
        fold_of_call_without_binding,
        fold_of_tree_without_binding,
        operator_read_as_two,
        lost_blanks,
    }
    "Names, arguments and forms" {
        undefined_rule,
        duplicate_rule,
        wrong_argument_count,
        wrong_argument_kind,
        name_not_certainly_bound,
        binding_without_value,
        number_without_text,
        reversed_range,
        empty_class,
        impossible_count,
        byte_too_wide,
        fixed_without_type,
        wrong_form_for_input,
        text_in_token_grammar,
        missing_input_type,
        token_without_brackets,
        string_as_pattern,
        mutable_parameter,
        unknown_attribute,
        spaced_without_blanks,
        keyword_as_name,
    }
    "Syntax" {
        missing_semicolon,
        arrow_for_equals,
        rule_keyword,
        binding_reversed,
        call_with_parentheses,
        count_in_braces,
        dollar_parentheses,
        unexpected_token,
        range_outside_class,
        operator_without_action,
        blank_in_class,
        code_in_class,
        rule_in_class,
        dollar_before_rule,
        include_in_grammar,
        several_mistakes,
    }
    "Types" {
        action_of_wrong_type,
        alternatives_of_different_types,
        bound_alternatives_of_different_types,
        missing_clone,
        env_without_clone,
        not_a_value,
        pattern_argument_of_wrong_type,
        value_argument_of_wrong_type,
        fallible_action_without_result,
        error_that_borrows,
        test_that_is_not_bool,
        number_of_wrong_type,
        length_of_wrong_type,
        import_of_wrong_input,
    }
    "Warnings" {
        unreachable_after_prefix,
        unreachable_through_rules,
        unreachable_after_infallible,
        unreachable_repeat,
        unreachable_after_loop,
        unreachable_after_wider,
        unreachable_after_cut,
        unreachable_keywords,
        operator_hides_longer,
        operator_never_chosen,
        unused_value,
        required_blanks,
        early_recovery,
        never_matches_after_loop,
        never_matches_after_lookahead,
        never_matches_negation,
        no_base_case,
        exponential_with_values,
        exponential_with_env,
        large_env,
        unused_rule,
        unused_blank_rule,
        unused_import,
        unused_binding,
        separator_in_class,
        decimal_bytes,
        misspelt_warning,
    }
}
