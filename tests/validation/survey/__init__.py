"""Small, ordinary cases with default numerics, drawn at random and judged by what physics guarantees."""
