// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <poll.h>
#include <string.h>
#include <sys/param.h>

#include "flow.h"

#define PATTERN_OFFSETS	4096

/* A message is its index, then a slice of the pattern. Both ends derive all
 * the rest from the index.
 */
struct message {
	uint32_t size;
	uint16_t stream;
	bool unordered;
	struct sctp_prinfo policy;
	uint8_t *body;
	__s64 gap;
};

static uint8_t pattern[MAX_MESSAGE + PATTERN_OFFSETS];

static void __attribute__((constructor)) fill_pattern(void)
{
	__u64 random = 0;

	for (size_t i = 0; i < sizeof(pattern); i++)
		pattern[i] = random_range(&random, 0, UINT8_MAX);
}

static struct message describe(const struct load *load, uint32_t index)
{
	__u64 random = load->seed << 32 | index;
	struct message message = { .size = load->size };

	if (load->max_size)
		message.size = random_range(&random, load->size, load->max_size);
	message.stream = random_range(&random, 0, load->streams - 1);
	message.unordered = random_chance(&random, load->unordered);
	message.body = &pattern[random_range(&random, 0, PATTERN_OFFSETS - 1)];
	if ((index + 1) % load->burst == 0)
		message.gap = random_range(&random, load->gap / 2, load->gap * 3 / 2);
	if (!random_chance(&random, load->unreliable) ||
	    (message.size > ONE_CHUNK && !load->unreliable_fragments))
		return message;
	if (random_chance(&random, 50))
		message.policy = (struct sctp_prinfo){ SCTP_PR_SCTP_TTL, 1 << index % 10 };
	else
		message.policy = (struct sctp_prinfo){ SCTP_PR_SCTP_RTX, index % 3 };
	return message;
}

static bool is_reliable(const struct message *message)
{
	return message->policy.pr_policy == SCTP_PR_SCTP_NONE;
}

void start_flow(struct flow *flow, struct end from, struct end to, struct load load)
{
	load.burst = MAX(load.burst, 1);
	load.streams = MAX(load.streams, 1);
	*flow = (struct flow){ .from = from, .to = to, .load = load };
	flow->delivered = calloc(load.messages + 1, sizeof(*flow->delivered));
	if (!flow->delivered)
		fail("out of memory");
}

void stop_sending(struct flow *flow)
{
	flow->load.messages = flow->sent;
	flow->send_blocked = false;
}

bool flow_is_done(const struct flow *flow)
{
	return flow->sent == flow->load.messages && !flow->reliable_missing;
}

static void send_next(struct flow *flow)
{
	struct message message = describe(&flow->load, flow->sent);
	struct iovec parts[] = {
		{ &flow->sent, sizeof(flow->sent) },
		{ message.body, message.size - sizeof(flow->sent) },
	};
	struct sctp_sndinfo info = {
		.snd_sid = message.stream,
		.snd_flags = message.unordered ? SCTP_UNORDERED : 0,
		.snd_assoc_id = flow->from.id,
	};

	if (send_message(flow->from.fd, parts, ARRAY_SIZE(parts), &info, &message.policy) >= 0) {
		flow->sent++;
		flow->reliable_missing += is_reliable(&message);
		flow->next_send = message.gap ? now() + message.gap : 0;
	} else if (errno == EAGAIN) {
		flow->send_blocked = true;
	} else if (errno == ENOMEM) {
		flow->next_send = now() + MSEC;
	} else {
		fail("cannot send message %u: %s", flow->sent, strerror(errno));
	}
}

static void deliver(struct flow *flow, uint32_t index, const struct message *message)
{
	__s64 time = now();

	if (flow->delivered[index])
		fail("message %u arrived twice", index);
	flow->delivered[index] = true;
	if (!message->unordered) {
		if (index < flow->next_ordered[message->stream])
			fail("message %u arrived after message %u", index,
			     flow->next_ordered[message->stream] - 1);
		flow->next_ordered[message->stream] = index + 1;
	}
	flow->reliable_missing -= is_reliable(message);
	if (flow->received++)
		flow->longest_gap = MAX(flow->longest_gap, time - flow->last_delivery);
	else
		flow->first_delivery = time;
	flow->last_delivery = time;
}

static bool continues(const struct message *message, uint32_t offset, const uint8_t *data,
		      size_t length)
{
	return offset + length <= message->size &&
	       !memcmp(message->body + offset - sizeof(uint32_t), data, length);
}

static void check_part(struct flow *flow, const struct sctp_rcvinfo *info, const uint8_t *data,
		       size_t length, bool last)
{
	bool unordered = info->rcv_flags & SCTP_UNORDERED;
	struct partial *partial = &flow->partial[info->rcv_sid % MAX_STREAMS][unordered];
	struct message message = describe(&flow->load, partial->index);
	struct partial whole = {};

	if (partial->offset && !continues(&message, partial->offset, data, length)) {
		/* The sender may have given up the rest of an unreliable message,
		 * and a whole unordered one may overtake the rest of any.
		 */
		if (!is_reliable(&message))
			partial->offset = 0;
		else if (unordered && last)
			partial = &whole;
	}
	if (!partial->offset) {
		memcpy(&partial->index, data, sizeof(partial->index));
		if (length < sizeof(partial->index) || partial->index >= flow->sent)
			fail("%zu bytes arrived that start no message", length);
		partial->offset = sizeof(partial->index);
		data += partial->offset;
		length -= partial->offset;
		message = describe(&flow->load, partial->index);
	}
	if (message.stream != info->rcv_sid || message.unordered != unordered ||
	    info->rcv_flags & ~SCTP_UNORDERED)
		fail("message %u arrived on stream %u with flags %#x", partial->index,
		     info->rcv_sid, info->rcv_flags);
	if (!continues(&message, partial->offset, data, length) ||
	    last != (partial->offset + length == message.size))
		fail("message %u of %u bytes is damaged in the %zu from %u", partial->index,
		     message.size, length, partial->offset);
	partial->offset = last ? 0 : partial->offset + length;
	if (last)
		deliver(flow, partial->index, &message);
}

static bool receive_next(struct flow *flow)
{
	static uint8_t data[MAX_MESSAGE];
	union {
		struct cmsghdr header;
		char bytes[CMSG_SPACE(sizeof(struct sctp_rcvinfo))];
	} control = {};
	struct iovec part = { data, sizeof(data) };
	struct msghdr message = {
		.msg_iov = &part,
		.msg_iovlen = 1,
		.msg_control = &control,
		.msg_controllen = sizeof(control),
	};
	long length = recvmsg(flow->to.fd, &message, MSG_DONTWAIT);
	struct sctp_rcvinfo info;

	/* An allocation that failed in a timer is reported to the next caller. */
	if (length < 0 && (errno == EAGAIN || errno == ENOMEM))
		return false;
	if (length <= 0) {
		if (!flow_is_done(flow))
			fail("the association ended after %u of %u messages: %s", flow->received,
			     flow->load.messages, length ? strerror(errno) : "shut down");
		flow->read_after = INT64_MAX;
		return false;
	}
	memcpy(&info, CMSG_DATA(&control.header), sizeof(info));
	flow->last_tsn = info.rcv_tsn;
	check_part(flow, &info, data, length, message.msg_flags & MSG_EOR);
	return true;
}

/* Sends what is due and fills in what to wait for. Returns when to come back. */
static __s64 prepare(struct flow *flow, struct pollfd events[2], __s64 time)
{
	__s64 wake = INT64_MAX;

	while (flow->sent < flow->load.messages && !flow->send_blocked) {
		if (flow->next_send > time) {
			wake = flow->next_send;
			break;
		}
		send_next(flow);
	}
	events[0] = (struct pollfd){ flow->send_blocked ? flow->from.fd : -1, POLLOUT };
	events[1] = (struct pollfd){ flow->read_after > time ? -1 : flow->to.fd, POLLIN };
	return flow->read_after > time ? MIN(wake, flow->read_after) : wake;
}

static bool run(struct flow *flows, size_t count, __s64 duration, bool stop_when_done)
{
	__s64 end = now() + duration;
	struct pollfd events[count][2];

	for (;;) {
		__s64 time = now(), wake = end;
		struct timespec timeout;
		bool done = true;

		for (size_t i = 0; i < count; i++) {
			__s64 due = prepare(&flows[i], events[i], time);

			wake = MIN(wake, due);
			done &= flow_is_done(&flows[i]);
		}
		if ((done && stop_when_done) || time >= end)
			return done;

		timeout = (struct timespec){ (wake - time) / SEC, (wake - time) % SEC * 1000 };
		must(ppoll(events[0], 2 * count, &timeout, NULL));
		for (size_t i = 0; i < count; i++) {
			if (events[i][0].revents)
				flows[i].send_blocked = false;
			while (events[i][1].revents && receive_next(&flows[i]))
				;
		}
	}
}

bool run_flows(struct flow *flows, size_t count, __s64 duration)
{
	return run(flows, count, duration, true);
}

void keep_reading(struct flow *flows, size_t count, __s64 duration)
{
	run(flows, count, duration, false);
}

void finish_flows(struct flow *flows, size_t count, __s64 patience)
{
	for (;;) {
		__s64 start = now(), latest = 0;

		if (run_flows(flows, count, patience))
			return;
		for (size_t i = 0; i < count; i++)
			latest = MAX(latest, flows[i].last_delivery);
		if (latest < start)
			break;
	}
	for (size_t i = 0; i < count; i++)
		if (!flow_is_done(&flows[i]))
			printf("# flow %zu: %u of %u sent, %u received, %u reliable missing\n", i,
			       flows[i].sent, flows[i].load.messages, flows[i].received,
			       flows[i].reliable_missing);
	fail("the transfer stalled");
}

void transfer(const struct end ends[2], enum side sender, struct load load)
{
	struct flow flow;

	start_flow(&flow, ends[sender], ends[!sender], load);
	finish_flows(&flow, 1, 200 * SEC);
	free(flow.delivered);
}
