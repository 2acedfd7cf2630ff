//! The name that a misspelt one was probably meant to be.

/// The candidate that is fewest typing mistakes from `wrong`, if any is near enough.
pub fn nearest<'a>(wrong: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let wrong: Vec<char> = wrong.to_lowercase().chars().collect();
    let most = (wrong.len() + 1) / 3;
    let near = candidates.filter(|candidate| candidate.chars().count().abs_diff(wrong.len()) <= most);
    let scored =
        near.map(|candidate| (distance(&wrong, &candidate.to_lowercase().chars().collect::<Vec<char>>()), candidate));
    scored
        .filter(|(distance, _)| *distance <= most)
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, candidate)| candidate)
}

/// Insertions, deletions, replacements and swaps of neighbours.
pub fn distance(left: &[char], right: &[char]) -> usize {
    let mut table: Vec<Vec<usize>> =
        (0..=left.len()).map(|row| (0..=right.len()).map(|column| row + column).collect()).collect();
    for row in 1..=left.len() {
        for column in 1..=right.len() {
            let replaced = table[row - 1][column - 1] + usize::from(left[row - 1] != right[column - 1]);
            let is_swap =
                row > 1 && column > 1 && left[row - 1] == right[column - 2] && left[row - 2] == right[column - 1];
            let swapped = if is_swap { table[row - 2][column - 2] + 1 } else { usize::MAX };
            table[row][column] = replaced.min(swapped).min(table[row - 1][column] + 1).min(table[row][column - 1] + 1);
        }
    }
    table[left.len()][right.len()]
}
