//! Forms of the language whose meaning is easy to get wrong.

use crate::eval::builtins::testing::{check_cells, check_numbers, check_status};
use crate::eval::testing::eval;
use crate::eval::values::Status;

const GRID: &str = "Index Row := ['a', 'b']\nIndex Col := 1..3\nVariable Grid := Table(Row, Col)(1, 2, 3, 40, 50, 60)\n\
    Variable Pair := Table(Row)(4, 9)";

#[test]
fn a_chain_of_orderings_is_a_range_test() {
    check_cells(
        GRID,
        &[
            ("[0 <= 5 <= 1, 3 > 2 > 1, 1 < 2 < 3 < 3, 'de' < 'dé' < 'da']", "0|1|0|0"),
            ("1 < Col <= 2", "0|1|0"),
            ("[(0 <= 5) <= 1, 2 = 2 = 2, 3 > 2 = 1]", "1|0|1"),
        ],
    );
}

#[test]
fn brackets_on_a_local_take_values_and_name_what_it_keeps() {
    let own = "Variable Rate\nDefinition: Table(Self)(70, 80)\nIndexVals: [1, 2]";
    check_cells(own, &[("For r := Rate Do r", "1|2"), ("For r[] := Rate Do r", "70|80")]);
    check_cells(
        GRID,
        &[
            ("Local g := Grid In Each Col Do Sum(g)", "6|150"),
            ("Local g := Grid In Col Do Sum(g)", "41|52|63"),
        ],
    );
}

#[test]
fn the_function_forms_of_a_subscript_can_be_assigned_to() {
    check_cells(
        GRID,
        &[
            ("Local a := Pair; Subscript(a, Row, 'b') := 0; a", "4|0"),
            ("Local a := Pair; Slice(a, Row, 1) := 0; a", "0|9"),
        ],
    );
}

#[test]
fn not_meets_only_the_selected_cells() {
    check_cells(GRID, &[("Local a := Array(Row, [Handle(Pair), 0]); Not a[Row = 'b']", "1")]);
}

#[test]
fn preferences_of_the_model_apply() {
    let format = "Sys_DefaultNumberFmt := 2,F,4,1,0,0,4,0\nVariable Label\nDefinition: 'pi=' & Pi";
    check_cells(format, &[("Label", "pi=3.1")]);
    for name in ["Sys_DotDotSequenceIsStrict", "Sys_DotDotSequenceIs"] {
        check_cells(&format!("{name} := 0\nVariable V\nDefinition: 4..2"), &[("V", "4|3|2")]);
    }
    let old = "SoftwareVersion 4.6.3\nVariable V\nDefinition: 1";
    check_cells(old, &[("['Q' + 4, 12 + '', 1 + 2, AnalyticaVersion]", "Q4|12|3|40603")]);
}

#[test]
fn a_date_format_reads_a_definition_as_a_date() {
    let format = "NumberFormat: 2,DD,0,2,0,0,4,0,$,0,\"SHORT\",0";
    for written in ["1/27/2010", "1-27-2010", "Jan 27, 2010", "27-January-2010", "38740 + 3"] {
        check_numbers(
            &format!("Variable X\nDefinition: {written}\n{format}"),
            &[("X * 1", 38743.0)],
        );
    }
    let coerced = format!("Function Read(x: Coerce Number)\nDefinition: x\n{format}");
    check_numbers(&coerced, &[("Read('6:00 PM') * 1", 0.75)]);
    check_cells("", &[("DatePart(MakeDate(2008, 8, 5) + MakeTime(12, 0, 0), 'H')", "12")]);
}

#[test]
fn a_child_gets_what_each_period_assigns() {
    let source = "Time := 1..3\nVariable Side\nDefinition: ComputedBy(Stock)\n\
        Variable Stock\nDefinition: Dynamic((Side := 0; 1), (Side := Self[Time-1] * 10; Self[Time-1] * 2))\n\
        Variable Extra\nDefinition: ComputedBy(Copy)\nVariable Copy\nDefinition: Extra := Level * 2; Level\n\
        Variable Level\nDefinition: Dynamic(1, Copy[Time-1] + Extra[Time-1])";
    check_cells(source, &[("Side", "0|10|20"), ("Level", "1|3|9"), ("Extra", "2|6|18")]);
}

#[test]
fn a_parent_reads_its_childs_initial_value() {
    for label in ["", "initial: ", "default: "] {
        let source = format!(
            "Variable File\nDefinition: ComputedBy(Main, {label}'a')\nVariable Main\nDefinition: Local old := File; File := 'b'; old & File"
        );
        check_cells(&source, &[("Main", "ab"), ("File", "b")]);
    }
}

#[test]
fn a_reverse_dynamic_starts_from_the_last_period() {
    let source = "Time := 1..4\nVariable Worth := Dynamic(Self[Time + 1] * 2, 10, reverse: True)\n\
        Variable Two := Dynamic(Self[Time + 1] + Self[Time + 2], 5, 2, reverse: True)";
    check_cells(source, &[("Worth", "80|40|20|10"), ("Two", "12|7|5|2")]);
}

#[test]
fn the_default_common_is_the_index_that_the_arguments_share() {
    let source = format!("{GRID}\nFunction Dot(x, y: [K]; K: Index = Common) := Sum(x * y, K)");
    check_cells(&source, &[("Dot(Grid, Pair)", "364|458|552")]);
}

#[test]
fn an_array_as_a_flag_gives_a_result_for_each_cell() {
    let expression = "Index C := [False, True]; FindInText('b', 'aBb', caseInsensitive: C)";
    check_cells("", &[(expression, "3|2")]);
}

#[test]
fn mistakes_are_errors_and_unfinished_definitions_are_not() {
    check_status(
        Status::Error,
        &[
            "Function F(x: Variable) := x; F(1 + 2)",
            "Index I := 1..2; Choice(I, -1)",
            "1 + Table(Time)",
        ],
    );
    check_status(
        Status::NoDefinition,
        &["Table(Time)", "Table(Time)()", "FunctionOf(Gone)", "2 * Expr"],
    );
    check_cells("", &[("ShowProgressBar('a', text: 'b', 0.5); ConsolePrint(1); 7", "7")]);
}

#[test]
fn an_argument_that_is_not_read_gives_no_value() {
    let fault = eval("Variable X := 2", "Elasticity(X, X, delta: 1)").unwrap_err();
    assert_eq!(fault.status(), Status::Unimplemented);
}

#[test]
fn a_cycle_cannot_be_caught_and_reads_the_same_from_each_member() {
    let source =
        "Variable A\nDefinition: Try(B, catch: 0)\nVariable B\nDefinition: Try(A, catch: 10) + 1";
    for start in ["A", "B"] {
        assert_eq!(
            eval(source, start).unwrap_err().to_string(),
            "In A: It depends on itself: A → B → A."
        );
    }
}

#[test]
fn an_argument_that_is_never_read_gives_no_value_unless_it_is_harmless() {
    let fault = eval("", "ParseCSV('a,b', parseFlags: 1)").unwrap_err();
    assert_eq!(fault.status(), Status::Unimplemented);
    assert_eq!(fault.message(), "ParseCSV is not computed with its parameter parseFlags.");
    check_cells("", &[("ChangeArraySparsity([3, 4], 'Sparse', 9)", "3|4")]);
}

#[test]
fn an_amendment_can_allow_a_function_to_call_itself_or_forbid_it() {
    let function = "Function Down\nParameters: (n)\nDefinition: If n = 0 Then 7 Else Down(n - 1)";
    check_cells(&format!("{function}\nRecursive Down: 1"), &[("Down(3)", "7")]);
    assert!(eval(&format!("{function}\nRecursive: 1\nRecursive Down: 0"), "Down(3)").is_err());
}

#[test]
fn supposing_one_member_of_a_computed_loop_changes_the_others() {
    let source = "Time := 1..3\nVariable Stock\nDefinition: Dynamic(6, Growth[Time - 1] + 1)\n\
        Variable Growth\nDefinition: Stock * 2\nVariable Last\nDefinition: Stock[Time = 3]";
    check_cells(
        source,
        &[
            ("[Sum(Stock, Time), Sum(WhatIf(Stock, Growth, 2), Time)]", "46|12"),
            ("[Last, WhatIf(Last, Growth, 2)]", "27|3"),
            ("WhatIf(Stock, Growth, Time * 10)", "6|11|21"),
            // Without the stock, the growth is in no loop, and so has no periods.
            ("WhatIf(Growth, Stock, 5)", "10"),
            ("[WhatIf(Size(Growth), Stock, 5), Size(Growth)]", "1|3"),
        ],
    );
}
