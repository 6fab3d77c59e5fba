// SPDX-License-Identifier: GPL-2.0
/* CoCoA's aggregate limit on a one-to-many socket with many real peers. */
#include <sys/param.h>

#include "testbed/harness.h"
#include "testbed/flow.h"

#define PEERS	40
#define DELAY	(20 * MSEC)

/* With no RTO below ACK_TIMEOUT, PLIMIT is at most LAMBDA = max(4, peers / 4). */
#define RTO	(2 * SEC)
#define LAMBDA	(PEERS / 4)
/* Two timeouts, dithered by up to 1.5 and the second doubled; then the queue. */
#define DEAD_PEER_PATIENCE (RTO * 9 / 2 + 3 * SEC)

static const struct link clean = { .delay = DELAY };

static struct end ends[PEERS][2];
static struct flow flows[PEERS];

FIXTURE(fan_out) {
	int fd;
};

FIXTURE_SETUP(fan_out)
{
	struct sctp_rtoinfo rto = { .srto_initial = RTO / MSEC, .srto_min = RTO / MSEC };

	create_network(AF_INET, 1, 1);
	set_path(0, clean);
	set_profile(CLIENT, (struct profile){ true, SCTP_RTO_COCOA });
	set_sysctl(SERVER, "rbit_enable", 1);
	self->fd = open_socket(CLIENT, SOCK_SEQPACKET, 0);
	set_option(self->fd, SCTP_RTOINFO, &rto, sizeof(rto));
	set_value((struct end){ self->fd }, SCTP_AGGREGATE_LIMIT, 1);
	for (int i = 0; i < PEERS; i++) {
		associate(self->fd, open_listener(0), ends[i]);
		transfer(ends[i], CLIENT, (struct load){ 1, 100 });
	}
	pause_for(SEC);
}

FIXTURE_TEARDOWN(fan_out)
{
}

static void start_flows(int first, int end, struct load load)
{
	for (int i = first; i < end; i++) {
		load.seed = i;
		start_flow(&flows[i], ends[i][CLIENT], ends[i][SERVER], load);
	}
	run_flows(&flows[first], end - first, 0);
}

/* Returns a delay that is long beside the time that queueing the load takes. */
static __s64 outlast_the_sending(void)
{
	__s64 delay = getenv("KSFT_MACHINE_SLOW") ? 800 * MSEC : DELAY;

	set_path(0, (struct link){ .delay = delay });
	return delay;
}

/* Looks twice, since a slot can change hands during one pass. */
static int count_outstanding(void)
{
	bool first_pass[PEERS];
	int count = 0;

	for (int i = 0; i < PEERS; i++)
		first_pass[i] = path_info(ends[i][CLIENT], SERVER, 0).flight_size;
	for (int i = 0; i < PEERS; i++)
		count += first_pass[i] && path_info(ends[i][CLIENT], SERVER, 0).flight_size;
	return count;
}

static int most_outstanding(void)
{
	__s64 delay = outlast_the_sending(), start = now();
	int most = 0;

	start_flows(0, PEERS, (struct load){ 10, 1200 });
	do {
		int count = count_outstanding();

		most = MAX(most, count);
		if (now() - start > 60 * SEC)
			fail("the transfer stalled");
	} while (!run_flows(flows, PEERS, delay));
	return most;
}

TEST_F(fan_out, keeps_to_plimit)
{
	EXPECT_EQ(most_outstanding(), LAMBDA);
	EXPECT_GE(counter(CLIENT, "SctpAggregateWaits"), PEERS - LAMBDA);
}

TEST_F(fan_out, has_no_limit_when_off)
{
	set_value((struct end){ self->fd }, SCTP_AGGREGATE_LIMIT, 0);
	EXPECT_EQ(most_outstanding(), PEERS);
	EXPECT_EQ(counter(CLIENT, "SctpAggregateWaits"), 0);
}

TEST_F(fan_out, releases_waiters_when_turned_off)
{
	__s64 delay = outlast_the_sending();

	start_flows(0, PEERS, (struct load){ 1, 1200 });
	set_value((struct end){ self->fd }, SCTP_AGGREGATE_LIMIT, 0);
	EXPECT_TRUE(run_flows(flows, PEERS, 2 * delay));
}

TEST_F(fan_out, loses_nothing_on_a_lossy_link)
{
	set_path(0, (struct link){ .delay = DELAY, .loss = 10 });
	start_flows(0, PEERS, (struct load){ 20, 4, 3000, .gap = DELAY });
	finish_flows(flows, PEERS, 100 * SEC);
	EXPECT_GT(counter(CLIENT, "SctpAggregateWaits"), 0);
}

TEST_F(fan_out, starves_nobody)
{
	__s64 delay = outlast_the_sending(), start;
	const int greedy = 2 * LAMBDA;

	start_flows(0, greedy, (struct load){ 50, 1200 });
	start_flows(greedy, PEERS, (struct load){ 1, 100 });
	start = now();
	finish_flows(flows, PEERS, 10 * SEC);

	/* A turn takes an RTT, and at worst a delayed SACK. */
	for (int i = 0; i < PEERS; i++)
		EXPECT_LT(flows[i].first_delivery - start,
			  (i / LAMBDA) * (2 * delay + 210 * MSEC) + 2 * delay);
	for (int i = greedy; i < PEERS; i++)
		EXPECT_LT(flows[i].last_delivery, flows[0].last_delivery);
}

/* The first peers go deaf and take every slot; the others queue behind them. */
static void fill_slots_with_dead_peers(void)
{
	for (int i = 0; i < LAMBDA; i++)
		drop_all_input(ends[i][SERVER].fd);
	start_flows(0, PEERS, (struct load){ 5, 1200 });
	run_flows(flows, PEERS, RTO / 4);
	for (int i = 0; i < PEERS; i++)
		if (flows[i].received)
			fail("peer %d did not have to wait", i);
}

static bool others_finish(__s64 duration)
{
	return run_flows(&flows[LAMBDA], PEERS - LAMBDA, duration);
}

TEST_F(fan_out, dead_peers_lose_their_slots)
{
	fill_slots_with_dead_peers();
	EXPECT_TRUE(others_finish(DEAD_PEER_PATIENCE));

	for (int i = 0; i < LAMBDA; i++)
		accept_all_input(ends[i][SERVER].fd);
	finish_flows(flows, PEERS, 100 * SEC);
}

TEST_F(fan_out, aborted_peers_free_their_slots)
{
	fill_slots_with_dead_peers();
	for (int i = 0; i < LAMBDA; i++)
		abort_and_close(ends[i][SERVER].fd);
	EXPECT_TRUE(others_finish(RTO * 3 / 4));
}

TEST_F(fan_out, closing_waiters_get_their_data_out)
{
	start_flows(0, PEERS, (struct load){ 5, 1200 });
	for (int i = 0; i < PEERS; i++)
		start_shutdown(ends[i][i % 2 ? CLIENT : SERVER]);
	finish_flows(flows, PEERS, 10 * SEC);
	expect_no_associations(10 * SEC);
	EXPECT_EQ(counter(CLIENT, "SctpShutdowns"), PEERS);
}

TEST_F(fan_out, close_delivers_what_waits)
{
	start_flows(0, PEERS, (struct load){ 5, 1200 });
	close(self->fd);
	finish_flows(flows, PEERS, 10 * SEC);
	expect_no_associations(10 * SEC);
	EXPECT_EQ(counter(CLIENT, "SctpShutdowns"), PEERS);
}

TEST_F(fan_out, abort_with_waiters_leaves_nothing)
{
	fill_slots_with_dead_peers();
	for (int i = 0; i < LAMBDA; i++)
		accept_all_input(ends[i][SERVER].fd);
	abort_and_close(self->fd);
	expect_no_associations(SEC);
}

static void send_short_lived(struct end end)
{
	must(send_message(end.fd, &(struct iovec){ "late", 4 }, 1,
			  &(struct sctp_sndinfo){ .snd_assoc_id = end.id },
			  &(struct sctp_prinfo){ SCTP_PR_SCTP_TTL, 100 }));
}

TEST_F(fan_out, waiters_whose_messages_expire_run_dry)
{
	struct end closing = ends[PEERS - 1][CLIENT], staying = ends[PEERS - 2][CLIENT];
	struct sctp_event event = { staying.id, SCTP_SENDER_DRY_EVENT, 1 };
	struct sctp_sender_dry_event dry;

	for (int i = 0; i < LAMBDA; i++)
		drop_all_input(ends[i][SERVER].fd);
	start_flows(0, LAMBDA, (struct load){ 1, 1200 });
	send_short_lived(closing);
	send_short_lived(staying);
	start_shutdown(closing);
	set_option(self->fd, SCTP_EVENT, &event, sizeof(event));
	EXPECT_EQ(recv(self->fd, &dry, sizeof(dry), 0), -1);

	pause_for(DEAD_PEER_PATIENCE);
	EXPECT_EQ(counter(SERVER, "SctpInOrderChunks"), PEERS);
	EXPECT_EQ(counter(CLIENT, "SctpShutdowns"), 1);
	ASSERT_EQ(recv(self->fd, &dry, sizeof(dry), 0), sizeof(dry));
	EXPECT_EQ(dry.sender_dry_type, SCTP_SENDER_DRY_EVENT);
	EXPECT_EQ(dry.sender_dry_assoc_id, staying.id);
}

TEST_F(fan_out, control_chunks_need_no_slot)
{
	const struct end *waiter = ends[PEERS - 1];

	fill_slots_with_dead_peers();
	send_message(waiter[SERVER].fd, &(struct iovec){ "ping", 4 }, 1, &(struct sctp_sndinfo){},
		     NULL);
	pause_for(2 * DELAY + 250 * MSEC);
	EXPECT_EQ(get_status(waiter[SERVER]).sstat_unackdata, 0);
	EXPECT_EQ(counter(CLIENT, "SctpInOrderChunks"), 1);
	EXPECT_EQ(path_info(waiter[CLIENT], SERVER, 0).flight_size, 0);
}

TEST_F(fan_out, peeled_off_waiter_sends_at_once)
{
	struct flow *last = &flows[PEERS - 1];

	fill_slots_with_dead_peers();
	last->from = peel_off(last->from);
	EXPECT_TRUE(run_flows(last, 1, RTO / 4));
}

TEST_F(fan_out, peeled_off_holders_free_their_slots)
{
	fill_slots_with_dead_peers();
	for (int i = 0; i < LAMBDA; i++)
		flows[i].from = peel_off(flows[i].from);
	EXPECT_TRUE(others_finish(RTO * 3 / 4));
}

TEST_HARNESS_MAIN
