import numpy as np
import pytest

from moo_owf.search.race import Heat, Scores, gain, race


def noisy(means, samples, seed=0, noise=1.0):
    """Losses with a large part that all candidates share, as the weather of a lifetime is."""
    rng = np.random.default_rng(seed)
    return np.array(means)[:, None] + 50 * rng.normal(size=samples) + noise * rng.normal(size=(len(means), samples))


def run(losses, heats, violations=None, priorities=None, seeded=()):
    played = np.zeros(len(losses), int)

    def play(indices, samples):
        played[indices] = samples
        return Scores(
            losses[indices, :samples], *(each and np.take(each, indices) for each in (violations, priorities))
        )

    return race(play, len(losses), heats, seeded).tolist(), played


@pytest.mark.parametrize("seed", range(10))
def test_a_race_finds_the_winner_of_a_full_comparison_on_a_fraction_of_its_samples(seed):
    losses = noisy(np.random.default_rng(seed).permutation(40) * 0.5, 128, seed)
    left, played = run(losses, [Heat(8, 12), Heat(32, 4), Heat(128)])
    assert left[0] == losses.mean(axis=1).argmin()
    assert played.sum() < 0.2 * losses.size


def test_close_candidates_play_to_the_end_and_come_back_in_order():
    losses = noisy([0.02, 9, 0, 0.01], 64)
    left, played = run(losses, [Heat(16), Heat(64)])
    assert played.tolist() == [64, 16, 64, 64]
    assert left == sorted([0, 2, 3], key=lambda index: losses[index].mean())


def test_a_few_samples_put_nobody_out_but_by_rank():
    assert run(noisy([0, 100, 200], 4), [Heat(4)])[0] == [0, 1, 2]
    assert run(noisy([0, 100, 200], 4), [Heat(4, 2)])[0] == [0, 1]


def test_seeded_candidates_stay_whatever_they_score():
    left, played = run(noisy([90, 0, 50], 32), [Heat(8, 1), Heat(32, 1)], seeded=[0])
    assert (left, played.tolist()) == ([1, 0], [32, 32, 8])


def test_less_violation_wins_before_less_loss_and_the_runner_up_stays():
    losses = noisy([0, 10, 60, 90], 32)
    assert run(losses, [Heat(32)], violations=[0.5, 0, 0, 0])[0] == [1, 2, 0]
    assert run(losses, [Heat(32, 1)], violations=[0.5, 0.4, 0.1, 0.2])[0] == [2]


def test_a_repeat_takes_no_place_and_the_first_of_equals_wins():
    losses = noisy([0, 0.01], 4, noise=0)[[1, 0, 0]]
    assert run(losses, [Heat(2, 2), Heat(4, 2)])[0] == [1, 0]


def test_priorities_rank_in_place_of_losses():
    assert run(noisy([0, 50, 90], 32), [Heat(32, 2)], priorities=[3, 2, 1])[0] == [2, 1]


def test_a_gain_is_paired_on_the_samples_that_both_have():
    assert gain(np.array([1.0, 10, 100]), over=np.array([2.0, 13])) == pytest.approx((2, 1))
