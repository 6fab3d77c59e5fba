/* SPDX-License-Identifier: GPL-2.0 */
/* One soak scenario: everything about it follows from its seed. */
#ifndef SOAK_SCENARIO_H
#define SOAK_SCENARIO_H

#include "../testbed/flow.h"

#define MAX_ASSOCIATIONS 8

/* What happens for good to one of two paths. */
enum fate { PATH_STAYS, PATH_DIES, PATH_REMOVED };

struct host_settings {
	struct profile profile;
	bool noncon_limit;
	bool nagle;
	uint32_t sack_delay_ms;
	uint32_t max_burst;
	uint32_t scheduler;
	uint32_t receive_buffer;
	uint32_t send_buffer;
};

struct scenario {
	__u64 seed;
	int family;
	int paths;
	int associations;
	bool one_to_many;		/* one client socket, with the aggregate limit */
	bool udp;
	bool gso;
	bool interleave;
	bool auth;
	bool plpmtud;
	bool early_shutdown;		/* with data still outstanding */
	bool defaults;			/* leave loss recovery alone, whatever is drawn */
	bool fail_allocations;
	bool stream_reset;
	uint32_t tsn_wrap;		/* if set, after so many of the server's chunks */
	enum fate fate;
	__s64 rto_max;
	struct link link[MAX_PATHS];
	struct host_settings host[2];
	struct load load[2];		/* by sender */
};

/* A scenario that is running. */
struct run {
	const struct scenario *scenario;
	__u64 random;
	__s64 start;
	bool verbose;
	bool path_dead[MAX_PATHS];
	struct end ends[MAX_ASSOCIATIONS][2];
	struct flow flows[2 * MAX_ASSOCIATIONS];	/* the client's come first */
	size_t flow_count;
};

/* Removing an address takes ASCONF, which must be authenticated. */
static inline bool uses_auth(const struct scenario *scenario)
{
	return scenario->auth || scenario->fate == PATH_REMOVED;
}

struct scenario draw_scenario(__u64 seed);
void avoid_upstream_faults(struct scenario *scenario);
void show_scenario(const struct scenario *scenario);

/* Runs the flows through one random fault. */
void run_fault(struct run *run);
void meet_fate(struct run *run);

/* These fail the test if the kernel reports something impossible. */
void check_paths(const struct run *run);
bool flights_are_empty(const struct run *run);
bool client_has_active_paths(const struct run *run);
void check_counters(const struct run *run);
void show_state(const struct run *run);

#endif
