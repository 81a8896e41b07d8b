//! Every cycle of a small generator, and the tails that lead to each.

use crate::notation::{counted, joined};
use crate::report::document::{Cell, Column, Document, Table};
use crate::report::phrases::only_if;
use crate::theory::period::Period;
use crate::theory::period::graph::Graph;

/// Adds nothing unless the cycles were asked for. `is_alone`: the report is about the period only.
pub(crate) fn add(document: &mut Document, period: &Period, is_alone: bool) {
    let Some(graph) = &period.graph else { return };
    document.heading("Cycles");
    let Some(graph) = graph else {
        return document.paragraph(match period.cycles {
            Some(_) => "The states are not listed, as m is over the limit of 65,536. The cycles are counted by their lengths above.",
            None => "The states are not listed, as m is over the limit of 65,536.",
        });
    };
    let mut tails = vec![Vec::new(); graph.cycles.len()];
    for tail in &graph.tails {
        tails[graph.fates[tail[0] as usize].0].push(joined(tail, " -> "));
    }
    let (seeded, _) = graph.fates[graph.seed as usize];
    document.paragraph(format!(
        "{} Each cycle starts at its least state, and its last state leads back there. The seed {} {} cycle {}.{}",
        census(graph),
        graph.seed,
        if graph.fates[graph.seed as usize].1 == 0 { "is on" } else { "leads to" },
        seeded + 1,
        only_if(!graph.tails.is_empty(), " A tail is followed until it meets a cycle or an earlier tail.")
    ));
    for ((cycle, tails), number) in graph.cycles.iter().zip(tails).zip(1..) {
        document.list(
            &format!("cycle {number}, length {}", cycle.len()),
            cycle,
            ", ",
        );
        if !tails.is_empty() {
            document.list(&format!("tails of cycle {number}"), tails, "; ");
        }
    }
    if is_alone {
        let row = |((state, &next), &(cycle, steps)): ((u32, &u32), &(usize, u32))| {
            let length = graph.cycles[cycle].len() as u32;
            [state, next, cycle as u32 + 1, length, steps].map(Cell::integer)
        };
        let columns = ["state", "next", "cycle", "period", "tail"].map(Column::number);
        let rows = (0..).zip(&graph.next).zip(&graph.fates).map(row);
        document.sheet = Some(Table::new(columns, rows));
    }
}

/// "The 10 states form 2 cycles, and 5 of them lie on tails."
fn census(graph: &Graph) -> String {
    let on_tails = graph.fates.iter().filter(|(_, steps)| *steps > 0).count();
    let (states, cycles) = (graph.next.len(), counted(graph.cycles.len(), "cycle"));
    match on_tails {
        0 => format!("The {states} states form {cycles}, with no tail."),
        _ => format!("The {states} states form {cycles}, with {on_tails} of them on tails."),
    }
}
