// SPDX-License-Identifier: GPL-2.0
/* Loss detection by time, after RFC 8985.
 *
 * A chunk is lost when one that left later has arrived and reordering can no
 * longer explain it. Going by send time, not by TSN, treats retransmissions
 * like any other chunk. Each path is judged only against itself, so a slower
 * path does not look like reordering.
 */

#include <kunit/visibility.h>
#include "recovery_internal.h"

#define SCTP_RACK_DUPTHRESH	3
#define SCTP_RACK_RECOVERIES	16

u32 sctp_rack_window(const struct sctp_rack *rack, u32 min_rtt_us, u32 srtt_us)
{
	return min_t(u64, (rack->extra_steps + 1ULL) * min_rtt_us / 4, srtt_us);
}
EXPORT_SYMBOL_IF_KUNIT(sctp_rack_window);

/* A recovery was caused by reordering. */
void sctp_rack_widen(struct sctp_rack *rack)
{
	/* The first one may have had no window at all; give a step its chance. */
	if (rack->reordering && rack->extra_steps < U8_MAX)
		rack->extra_steps++;
	rack->reordering = true;
	rack->recoveries_left = SCTP_RACK_RECOVERIES;
}
EXPORT_SYMBOL_IF_KUNIT(sctp_rack_widen);

void sctp_rack_new_recovery(struct sctp_rack *rack)
{
	if (rack->recoveries_left && !--rack->recoveries_left)
		rack->extra_steps = 0;
}
EXPORT_SYMBOL_IF_KUNIT(sctp_rack_new_recovery);

void sctp_rack_delivered(struct sctp_transport *t, u64 sent_us)
{
	struct sctp_rack *rack = &t->recovery.rack;

	if (sent_us <= rack->sent_us)
		return;
	rack->sent_us = sent_us;
	rack->rtt_us = sctp_elapsed_us(t->asoc->recovery.sack.now_us, sent_us);
}

/* A SACK seems to answer the last copy of a chunk. If it was for a late original,
 * the originals behind that look lost and their SACKs are misread in turn, for as
 * long as data flows. So the flight that meets a duplicate is timed by its originals.
 */
void sctp_rack_copy_delivered(struct sctp_transport *t, const struct sctp_sent *sent)
{
	if (sent->first_us > t->asoc->recovery.misread_us)
		sctp_rack_delivered(t, sent->last_us);
	else if (!sent->multipath)
		sctp_rack_delivered(t, sent->first_us);
}

void sctp_rack_reordered(struct sctp_transport *t)
{
	t->recovery.counters.reordered++;
	sctp_recovery_count(t->asoc, SCTP_RMIB_REORDERINGS);
}

/* A chunk that was sent only once has arrived. Did a later one, earlier? */
void sctp_rack_original(struct sctp_transport *t, u64 sent_us)
{
	struct sctp_path_recovery *path = &t->recovery;

	path->sack.original_us = max(path->sack.original_us, sent_us);
	if (sent_us < path->rack.original_us) {
		path->rack.reordering = true;
		sctp_rack_reordered(t);
	}
}

/* On a path that keeps order, be as quick as counting miss indications. */
static bool sctp_rack_needs_window(const struct sctp_transport *t)
{
	const struct sctp_chunk *chunk;
	u32 delivered = 0;

	if (t->recovery.rack.reordering)
		return true;
	if (sctp_undo_in_recovery(t))
		return false;
	list_for_each_entry(chunk, &t->transmitted, transmitted_list)
		if (chunk->tsn_gap_acked && ++delivered == SCTP_RACK_DUPTHRESH)
			return false;
	return true;
}

void sctp_rack_detect(struct sctp_transport *t, u64 now_us)
{
	struct sctp_path_recovery *path = &t->recovery;
	struct sctp_association *asoc = t->asoc;
	struct sctp_rack *rack = &path->rack;
	u64 wait_us = rack->rtt_us;
	struct sctp_chunk *chunk;
	u64 newest_lost_us = 0;
	bool reneged = false;

	if (sctp_rack_needs_window(t))
		wait_us += sctp_rack_window(rack, sctp_min_rtt_us(t) ?: rack->rtt_us,
					    path->rtt.srtt_us ?: rack->rtt_us);

	rack->deadline_us = 0;
	list_for_each_entry(chunk, &t->transmitted, transmitted_list) {
		u64 sent_us = chunk->sent.last_us;
		u32 tsn = sctp_chunk_tsn(chunk);

		if (chunk->tsn_gap_acked || sent_us >= rack->sent_us)
			continue;
		/* The peer had no room to say whether it has this one. */
		if (asoc->recovery.truncated && TSN_lt(asoc->recovery.reported_tsn, tsn))
			continue;
		/* A SACK that was overtaken also leaves out what a later one acked,
		 * but its cumulative ack cannot stop just short of such a chunk.
		 */
		if (chunk->sent.acked) {
			reneged |= tsn == asoc->ctsn_ack_point + 1;
			if (!reneged)
				continue;
		}

		if (now_us < sent_us + wait_us) {
			rack->deadline_us = max(rack->deadline_us, sent_us + wait_us);
			continue;
		}
		chunk->fast_retransmit = SCTP_NEED_FRTX;
		newest_lost_us = max(newest_lost_us, sent_us);
	}
	if (!newest_lost_us)
		return;

	sctp_undo_reduce(t, newest_lost_us);
	sctp_recovery_resend(t, SCTP_RTX_RACK);
}
