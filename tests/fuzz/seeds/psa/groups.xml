<opsa-mef><define-gate name="top"><and><event name="a"/><event name="b"/><event name="d"/><event name="f"/></and></define-gate>
<define-CCF-group name="P" model="MGL"><members><basic-event name="a"/><basic-event name="b"/><basic-event name="c"/></members>
<distribution><float value="0.1"/></distribution>
<factors><factor level="2"><float value="0.2"/></factor><factor><float value="0.3"/></factor></factors></define-CCF-group>
<define-CCF-group name="Q" model="beta-factor"><members><basic-event name="d"/><basic-event name="e"/></members>
<distribution><float value="0.1"/></distribution><factor><float value="0.2"/></factor></define-CCF-group>
<define-CCF-group name="R" model="alpha-factor"><members><basic-event name="f"/><basic-event name="g"/></members>
<distribution><int value="1"/></distribution>
<factors><factor><float value="0.9"/></factor><factor><float value="0.1"/></factor></factors></define-CCF-group></opsa-mef>
