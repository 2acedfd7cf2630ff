//! Directed graphs over rules. Nothing here recurses, because a grammar may be one long chain.

/// The successors of each node.
pub type Graph = Vec<Vec<usize>>;

/// Every node, each after those that it reaches, except along cycles. Searches start in the order of `roots`.
pub fn postorder(graph: &Graph, roots: impl IntoIterator<Item = usize>) -> Vec<usize> {
    let mut seen = vec![false; graph.len()];
    let mut order: Vec<usize> = Vec::with_capacity(graph.len());
    roots.into_iter().for_each(|root| search(graph, root, &mut seen, &mut order));
    order
}

fn search(graph: &Graph, root: usize, seen: &mut [bool], order: &mut Vec<usize>) {
    if std::mem::replace(&mut seen[root], true) {
        return;
    }
    let mut path = vec![(root, 0)];
    while let Some((node, edge)) = path.pop() {
        crate::steps::count();
        let Some(&next) = graph[node].get(edge) else {
            order.push(node);
            continue;
        };
        path.push((node, edge + 1));
        if !std::mem::replace(&mut seen[next], true) {
            path.push((next, 0));
        }
    }
}

/// For each node, whether it is one of `roots` or can be reached from one.
pub fn reached(graph: &Graph, roots: impl IntoIterator<Item = usize>) -> Vec<bool> {
    let mut seen = vec![false; graph.len()];
    roots.into_iter().for_each(|root| search(graph, root, &mut seen, &mut Vec::new()));
    seen
}

/// For each node, whether it can reach itself.
pub fn on_cycles(graph: &Graph) -> Vec<bool> {
    let component = components(graph);
    graph.iter().enumerate().map(|(from, next)| next.iter().any(|to| component[*to] == component[from])).collect()
}

/// The graph with each edge turned round.
pub fn reversed(graph: &Graph) -> Graph {
    let mut reversed: Graph = vec![Vec::new(); graph.len()];
    for (from, successors) in graph.iter().enumerate() {
        for to in successors {
            reversed[*to].push(from);
        }
    }
    reversed
}

/// A number for each node, which two nodes share if each reaches the other.
pub fn components(graph: &Graph) -> Vec<usize> {
    let reversed = reversed(graph);
    let mut seen = vec![false; graph.len()];
    let mut component: Vec<usize> = vec![0; graph.len()];
    for root in postorder(graph, 0..graph.len()).into_iter().rev() {
        let mut members: Vec<usize> = Vec::new();
        search(&reversed, root, &mut seen, &mut members);
        for member in members {
            component[member] = root;
        }
    }
    component
}

/// The position of each node in `order`.
pub fn ranks(order: &[usize]) -> Vec<usize> {
    let mut ranks: Vec<usize> = vec![0; order.len()];
    order.iter().enumerate().for_each(|(rank, node)| ranks[*node] = rank);
    ranks
}

#[cfg(test)]
mod tests {
    use super::{components, postorder};

    #[test]
    fn cycles_share_a_component_and_callees_come_first() {
        let graph = vec![vec![1], vec![2], vec![1, 3], vec![]];
        assert_eq!(postorder(&graph, 0..4), [3, 2, 1, 0]);
        assert_eq!(components(&graph), [0, 1, 1, 3]);
    }
}
