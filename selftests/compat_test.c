// SPDX-License-Identifier: GPL-2.0
/* Existing interfaces and tools keep their layout and units under the new
 * algorithms, and the example program works.
 */
#include <netinet/in.h>
#include <regex.h>
#include <time.h>

#include "testbed/harness.h"
#include "testbed/flow.h"

#define PORT		2905
#define RTT_MS		40
#define MESSAGES	30
#define NOT_INSTALLED	127
#define HOUR_MS		3600000

static char output[1 << 16];

/* Returns the exit status. */
static int run_tool(const char *command)
{
	FILE *tool = popen(command, "r");

	must(tool ? 0 : -1);
	output[fread(output, 1, sizeof(output) - 1, tool)] = '\0';
	return WEXITSTATUS(pclose(tool));
}

static void __printf(1, 2) expect_output(const char *format, ...)
{
	char pattern[256];
	va_list arguments;
	regex_t regex;

	va_start(arguments, format);
	vsnprintf(pattern, sizeof(pattern), format, arguments);
	va_end(arguments);
	if (regcomp(&regex, pattern, REG_EXTENDED | REG_NEWLINE) ||
	    regexec(&regex, output, 0, NULL, 0))
		fail("no /%s/ in:\n%s", pattern, output);
	regfree(&regex);
}

static int64_t tick_us(void)
{
	struct timespec tick;

	must(clock_getres(CLOCK_MONOTONIC_COARSE, &tick));
	return tick.tv_nsec / 1000;
}

FIXTURE(profile) {
	struct end ends[2];
};

FIXTURE_SETUP(profile)
{
	create_network(AF_INET, 1, 1);
	set_both_profiles((struct profile)RECOMMENDED);
	set_both_sysctls("hb_interval", HOUR_MS);
	set_path(0, (struct link){ .delay = RTT_MS / 2 * MSEC });
	associate(open_socket(CLIENT, SOCK_STREAM, 0), open_listener(PORT), self->ends);
	transfer(self->ends, CLIENT, (struct load){ MESSAGES, 100, .gap = 200 * MSEC });
	pause_for(SEC);
	enter(CLIENT);
}

FIXTURE_TEARDOWN(profile) {}

/* Linux has always given the RTO in milliseconds there, and the SRTT in ticks. */
TEST_F(profile, sctp_status)
{
	struct sctp_recovery_info info = path_info(self->ends[CLIENT], SERVER, 0);
	struct sctp_paddrinfo path = get_status(self->ends[CLIENT]).sstat_primary;
	int64_t tick = tick_us();

	EXPECT_EQ(SCTP_ACTIVE, path.spinfo_state);
	EXPECT_EQ(info.cwnd, path.spinfo_cwnd);
	EXPECT_GT(path.spinfo_rto, RTT_MS);
	EXPECT_LT(path.spinfo_rto, 10 * RTT_MS);
	EXPECT_LE(llabs(path.spinfo_rto * MSEC - info.rto_us), tick);
	EXPECT_LE(llabs(path.spinfo_srtt * tick - RTT_MS * MSEC), 2 * tick + MSEC);
}

TEST_F(profile, proc_files)
{
	struct sctp_status status = get_status(self->ends[CLIENT]);
	int64_t rto_ticks = status.sstat_primary.spinfo_rto * MSEC / tick_us();

	ASSERT_EQ(0, run_tool("cat /proc/net/sctp/remaddr /proc/net/sctp/assocs"));
	expect_output("^ADDR ASSOC_ID HB_ACT RTO MAX_PATH_RTX REM_ADDR_RTX START STATE$");
	expect_output("^10.0.0.2 +%d 1 %jd 5 0 0 2$", status.sstat_assoc_id, (intmax_t)rto_ticks);
	expect_output(" %d +10.0.0.1 <-> \\*10.0.0.2([[:blank:]]+[0-9]+){11}$", PORT);
}

TEST_F(profile, ss)
{
	int status = run_tool("ss --sctp -in");

	if (status == NOT_INSTALLED)
		SKIP(return, "no ss");
	ASSERT_EQ(0, status);
	expect_output("ESTAB .* 10.0.0.1.*10.0.0.2:%d", PORT);
	expect_output("peers:10.0.0.2 tag:.* state:ESTAB .* maxburst:4 maxseg:1452 ");
}

TEST_F(profile, nstat)
{
	int status = run_tool("nstat -asz 'Sctp*'");

	if (status == NOT_INSTALLED)
		SKIP(return, "no nstat");
	ASSERT_EQ(0, status);
	expect_output("^SctpOutOrderChunks +%d ", MESSAGES);
	expect_output("^SctpRbitNegotiated +1 ");
	expect_output("^SctpUndos +0 ");
}

TEST_F(profile, example)
{
	set_profile(CLIENT, (struct profile){});
	open_listener(PORT + 1);
	set_profile(SERVER, (struct profile){});
	open_listener(PORT + 2);
	enter(CLIENT);
	ASSERT_EQ(0, run_tool("./recovery_example 10.0.0.2 2906"));
	expect_output("^R-bit negotiated, SRTT 4[0-9]{4} us, RTO [0-9]{5,6} us, 10 chunks sent");
	ASSERT_EQ(0, run_tool("./recovery_example 10.0.0.2 2907"));
	expect_output("^R-bit declined, .* 0 timeouts$");
}

TEST_HARNESS_MAIN
