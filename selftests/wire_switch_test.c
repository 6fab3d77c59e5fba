// SPDX-License-Identifier: GPL-2.0
/* An application turns loss recovery on while data is in flight. Those chunks
 * left without the record that recovery keeps of each transmission.
 */
#include "peer/harness.h"

#define STOCK_RTO	SECONDS(1)

static struct peer *passive(unsigned int features)
{
	struct peer *p = establish(features & TWO_PATHS);

	app_stop_heartbeats(p);
	grow_window(p);
	return p;
}

static void turn_on(struct peer *p, unsigned int features)
{
	if (features & (FASOR | COCOA))
		app_set_value(p, SCTP_RTO_ALGORITHM,
			      features & FASOR ? SCTP_RTO_FASOR : SCTP_RTO_COCOA);
	app_set_value(p, SCTP_RACK_ENABLE, !!(features & RACK));
	app_set_value(p, SCTP_TLP_ENABLE, !!(features & TLP));
}

static uint64_t samples(struct peer *p, int path)
{
	struct sctp_recovery_counters counters = path_info(p, path).counters;

	return counters.samples_exact + counters.samples_rbit + counters.samples_ambiguous;
}

SCRIPTS(in_flight);
FIXTURE_VARIANT_ADD(in_flight, rack) { RACK };
FIXTURE_VARIANT_ADD(in_flight, fasor) { FASOR | RACK | TLP };
FIXTURE_VARIANT_ADD(in_flight, cocoa) { COCOA | RACK | TWO_PATHS };

/* All that is known of their age is a count of ticks, which is rounded up. */
SCRIPT(in_flight, originals_are_timed_from_when_they_left)
{
	struct peer *p = passive(variant->features);

	app_send(p, 1);
	run(DEFAULT_RTT / 2);
	turn_on(p, variant->features);
	await_delivery(p);
	ASSERT_EQ(0, p->retransmissions);
	ASSERT_TIMER(path_info(p, 0).min_rtt_us, DEFAULT_RTT, DEFAULT_RTT + jitter());
}

SCRIPT(in_flight, loss_is_found_by_a_later_delivery)
{
	struct peer *p = passive(variant->features);
	uint32_t tsn = p->messages + 1;

	p->tsn[tsn].lose = 1;
	app_send(p, 1);
	run(DEFAULT_RTT / 5);
	app_send(p, 1);
	turn_on(p, variant->features);
	await_delivery(p);
	ASSERT_EQ(1, p->retransmissions);
	ASSERT_EQ(1, path_info(p, 0).counters.rtx_rack);
	ASSERT_EQ(0, path_info(p, 0).counters.timeouts);
}

/* Karn's rule. This SACK would otherwise show an RTT of a millisecond. */
SCRIPT(in_flight, resent_chunk_gives_no_sample)
{
	struct peer *p = passive(variant->features);
	int last_path = !!(variant->features & TWO_PATHS);
	uint64_t before = samples(p, last_path);
	uint32_t tsn;

	p->manual = true;
	tsn = app_send(p, 1);
	ASSERT_WHEEL_TIMER(rtx_interval(p, tsn, 1), STOCK_RTO);
	turn_on(p, variant->features);
	inject(p, "SACK %u", tsn);
	ASSERT_EQ(0, path_info(p, last_path).flight_size);
	ASSERT_EQ(before, samples(p, last_path));
}

/* T3 has given a flight up, and most of it still waits for the window. */
SCRIPT(in_flight, queued_retransmissions_leave_once)
{
	struct peer *p = passive(variant->features);

	for (int i = 1; i <= 12; i++)
		p->tsn[p->messages + i].lose = 1;
	app_send(p, 12);
	AWAIT(p->retransmissions);
	turn_on(p, variant->features);
	await_delivery(p);
	ASSERT_EQ(12, p->retransmissions);
	ASSERT_EQ(1, snmp("SctpT3RtxExpireds"));
	ASSERT_EQ(0, snmp("SctpUndos"));
}

TEST_HARNESS_MAIN
