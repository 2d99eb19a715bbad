<?xml version="1.0" encoding="latin1"?><opsa-mef><!-- &#0; -->
<define-gate name="g"><or><event name="a"/><event name="b"/></or></define-gate>
<define-basic-event name="a"><periodic-test><float value="0.01"/><float value="0.05"/><float value="0.2"/><float value="10"/><float value="5"/><float value="0.1"/><float value="2"/><float value="1"/><float value="0.8"/><float value="0.3"/><mission-time/></periodic-test></define-basic-event>
<define-basic-event name="b"><histogram><float value="0"/><bin><float value="0.5"/><float value="2"/></bin></histogram></define-basic-event>
</opsa-mef>
