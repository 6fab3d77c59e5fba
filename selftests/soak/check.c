// SPDX-License-Identifier: GPL-2.0

#include "scenario.h"

#define MIN_SEGMENT	512
#define MAX_SACK_DELAY	(500 * MSEC)
#define MAX_TICK	(10 * MSEC)

typedef bool path_test(const struct run *run, const struct sctp_recovery_info *info);

static bool all_paths(const struct run *run, path_test *test)
{
	struct sctp_recovery_info info;
	bool all = true;

	for (int i = 0; i < run->scenario->associations; i++)
		for (enum side side = CLIENT; side <= SERVER; side++)
			for (int path = 0; path < run->scenario->paths; path++)
				if (try_path_info(run->ends[i][side], !side, path, &info))
					all &= test(run, &info);
	return all;
}

static void check_range(const char *name, __u64 value, __u64 low, __u64 high)
{
	if (value < low || value > high)
		fail("%s is %llu, not from %llu to %llu", name, value, low, high);
}

static bool check_path(const struct run *run, const struct sctp_recovery_info *info)
{
	const struct sctp_recovery_counters *count = &info->counters;
	__s64 age = now() - run->start + MAX_TICK;

	check_range("rto_us", info->rto_us, 1, run->scenario->rto_max);
	check_range("srtt_us", info->srtt_us, 0, age);
	check_range("min_rtt_us", info->min_rtt_us, 0, age);
	check_range("sack_delay_us", info->sack_delay_us, 0, MAX_SACK_DELAY);
	check_range("cwnd", info->cwnd, MIN_SEGMENT, INT32_MAX);
	check_range("flight_size", info->flight_size, 0, INT32_MAX);
	check_range("spurious retransmissions",
		    count->spurious_timeout + count->spurious_fast + count->spurious_probe, 0,
		    count->rtx_timeout + count->rtx_fast + count->rtx_rack + count->rtx_probe);
	return true;
}

void check_paths(const struct run *run)
{
	all_paths(run, check_path);
}

static bool flight_is_empty(const struct run *run, const struct sctp_recovery_info *info)
{
	return !info->flight_size;
}

bool flights_are_empty(const struct run *run)
{
	return all_paths(run, flight_is_empty);
}

bool client_has_active_paths(const struct run *run)
{
	for (int i = 0; i < run->scenario->associations; i++) {
		bool active = false;

		for (int path = 0; path < run->scenario->paths; path++)
			active |= !run->path_dead[path] &&
				  path_is_active(run->ends[i][CLIENT], SERVER, path);
		if (!active)
			return false;
	}
	return true;
}

static void check_counter(enum side side, const char *name, __u64 high)
{
	check_range(name, counter(side, name), 0, high);
}

void check_counters(const struct run *run)
{
	const struct host_settings *host = run->scenario->host;
	bool rbit = host[CLIENT].profile.rbit && host[SERVER].profile.rbit;
	int associations = run->scenario->associations;

	check_counter(CLIENT, "SctpAborteds", 0);
	check_range("shutdowns", counter(CLIENT, "SctpShutdowns"), associations, associations);
	/* RFC 9260, 8.4: the client has finished by the time SHUTDOWN COMPLETE is
	 * lost or late, and answers an MTU probe or a SACK with ABORT.
	 */
	check_counter(SERVER, "SctpAborteds", counter(CLIENT, "SctpOutOfBlues"));

	for (enum side side = CLIENT; side <= SERVER; side++) {
		/* Linux verifies an HMAC in place, in memory that netem's duplicate shares. */
		if (!uses_auth(run->scenario))
			check_counter(side, "SctpChecksumErrors", 0);
		if (run->scenario->defaults)
			continue;
		check_counter(side, "SctpRbitBadParams", 0);
		check_counter(side, "SctpRbitDiscards",
			      run->scenario->fail_allocations ? UINT64_MAX : 0);
		check_counter(side, "SctpRbitOutChunks", rbit ? UINT64_MAX : 0);
		check_counter(side, "SctpRbitOutSacks", counter(side, "SctpRbitInChunks"));
	}
}

static bool show_path(const struct run *run, const struct sctp_recovery_info *info)
{
	printf("# association %d: flags=%#x algorithm=%s path_state=%u errors=%u", info->assoc_id,
	       info->flags, algorithm_name(info->algorithm), info->path_state, info->error_count);
	printf(" srtt_us=%u rto_us=%u cwnd=%u flight_size=%u\n", info->srtt_us, info->rto_us,
	       info->cwnd, info->flight_size);
	return true;
}

void show_state(const struct run *run)
{
	all_paths(run, show_path);
	for (enum side side = CLIENT; side <= SERVER; side++) {
		show_file(side, "/proc/net/sctp/assocs");
		show_file(side, "/proc/net/sctp/snmp");
	}
}
