"""The table at which every engine's games are played: seats, moves, results and boards."""
